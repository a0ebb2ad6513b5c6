// Features as a table with a node a row.

#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/feature_rows.h"
#include "rwne/input/table/dates.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

constexpr std::size_t kWidestSample = 4096;  // The sample holds only the first columns of wider rows.
constexpr std::size_t kKnownByBytes = 1000;  // A category or a word is known by its start.

std::string_view start_of(std::string_view value) {
  std::size_t end = std::min(value.size(), kKnownByBytes);
  while (end < value.size() && (value[end] & 0xC0) == 0x80) --end;  // Not inside a character.
  return value.substr(0, end);
}

class FeatureTable {
 public:
  FeatureTable(TextSource& text, const KnownNodes& nodes, const Config& config, ColumnChoices& choices)
      : nodes_(nodes),
        choices_(choices),
        date_order_(config.graph.order_of_dates()),
        table_(text, node_table_options(nodes, config)) {
    width_ = std::max(table_.header().size(), widest_row(table_.sample()));
    node_ = find_node_column(config);
    if (node_ < table_.header().size()) rows_.id_column = table_.header()[node_];
    for (std::size_t column = 0; column < width_; ++column) add_column(column);
    for (const Row& row : table_.sample()) {
      for (std::size_t column = 0; column < row.size(); ++column) {
        if (holds_amounts(column)) numbers_.learn(without_unit(row[column]));
      }
    }
    const bool is_mark_open = !numbers_.uses_decimal_point() && !numbers_.uses_decimal_comma();
    if (is_mark_open) numbers_ = WeightParser(config.graph.decimal);
  }

  FeatureRows read() {
    while (table_.next()) read_row();
    rows_.notes = table_.notes();
    if (table_.cell_format()) rows_.notes.push_back(table_.origin());
    return std::move(rows_);
  }

 private:
  struct Form {
    std::string prefix;  // Of the names of its columns in the matrix.
    char separator = '|';
    std::optional<DateOrders> dates{};
  };

  ColumnType type_of(std::size_t column) const { return rows_.columns[column].type; }
  bool holds_amounts(std::size_t column) const {
    return type_of(column) == ColumnType::kNumbers && !forms_[column].dates;
  }

  // Of several files, features.node may name a column that only one has.
  std::size_t find_node_column(const Config& config) const {
    const std::string& given = config.features.node;
    const auto is_given = [&](const std::string& name) { return folded(name) == folded(given); };
    const bool is_of_other_file = !config.graph.more_features.empty() && !parse_count(given) &&
                                  std::none_of(table_.header().begin(), table_.header().end(), is_given);
    if (given == "auto" || is_of_other_file) return find_id_column(table_, nodes_);
    return table_.find_column("features.node", given);
  }

  void add_column(std::size_t column) {
    const Row& header = table_.header();
    const std::string name = column < header.size() ? header[column] : "";
    const std::size_t number = table_.number_of(column);
    const bool is_row_index = column == 0 && !header.empty() && is_index_name(name);
    const SampledColumn sampled{
        name, {table_.sample(), column}, is_row_index, kind_of(rows_.id_column) == NodeKind::kPerson};
    const bool has_numbers_for_names = parse_count(name).has_value();
    Decision<ColumnType> type{ColumnType::kLeftOut, "it holds the ids"};
    if (const auto chosen = choices_.type_of(name, has_numbers_for_names ? 0 : number); chosen && column != node_) {
      type = *chosen;
    } else if (column != node_) {
      type = column < kWidestSample ? find_column_type(sampled) : Decision<ColumnType>{ColumnType::kNumbers, ""};
    }
    rows_.columns.push_back({name.empty() ? std::to_string(number) : name, type.answer, type.why});
    Form& form = forms_.emplace_back(Form{name.empty() ? std::to_string(column) : name});
    if (type.answer == ColumnType::kCategories) form.separator = category_separator(sampled.cells);
    if (type.answer == ColumnType::kNumbers) form.dates = orders_of_dates_in(sampled.cells, date_order_);
  }

  double number_in(std::string_view cell, std::size_t column) {
    if (cell == "0" && !forms_[column].dates) return 0;
    if (is_unknown_value(cell)) return NAN;
    std::optional<DateOrders>& dates = forms_[column].dates;
    if (const std::optional<Date> date = dates ? dates->read(cell) : std::nullopt)
      return date->is_placeholder ? NAN : date->moment / kSecondsInDay;
    if (!dates && looks_numeric(without_unit(cell))) return numbers_.parse(without_unit(cell));
    throw ContentError(
        "{} in column {} is no {}, though most of that column are; correct it or leave the cell empty, or name the "
        "column in features.categories or features.drop",
        quote(cell), table_.describe_column(column), dates ? "date" : "number");
  }

  void check_width() {
    const std::size_t width = table_.fields().size();
    while (forms_.size() < width && width_ >= kWidestSample && rows_.cells.nodes().size() == 0)
      add_column(forms_.size());
    const bool is_ragged = width < forms_.size() && !table_.separator().marks_empty_cells();
    const bool passes_header = !table_.header().empty() && width_ < kWidestSample && width > table_.header_width();
    if (width <= forms_.size() && !is_ragged && !passes_header) return;
    throw ContentError(
        "this row has {} columns and others have {}; quote values that hold the separator, or set features.separator",
        width, table_.header().empty() ? forms_.size() : table_.header().size());
  }

  void add_cell(std::uint32_t column) {
    const std::string_view cell = table_.value(column);
    const Form& form = forms_[column];
    FeaturesBuilder& builder = rows_.cells;
    if (type_of(column) == ColumnType::kNumbers) return builder.add(form.prefix, number_in(cell, column), column);
    if (cell.empty()) builder.count_empty_cell();
    const auto add = [&](std::string_view value, double count) {
      builder.add(fmt::format("{}={}", form.prefix, start_of(value)), count, column);
    };
    if (type_of(column) == ColumnType::kWords) {
      std::map<std::string, double> counts;
      for (const std::string& word : split_words(cell)) ++counts[std::string(start_of(word))];
      for (const auto& [word, count] : counts) add(word, count);
      return;
    }
    std::vector<std::string_view> categories = split_list(cell, form.separator);
    std::sort(categories.begin(), categories.end());
    categories.erase(std::unique(categories.begin(), categories.end()), categories.end());
    for (const std::string_view category : categories) add(category, 1);
  }

  void read_row() {
    check_width();
    const std::string name(table_.value(node_));
    const bool is_node = !nodes_called(name, nodes_.names, nodes_.kinds).empty();
    const bool lacks_id = marks_missing_value(name) || is_one_of(name, {"-", "?"});
    if (!is_node && (is_total(name) || lacks_id)) return;
    require_all_digits(name);
    rows_.cells.start_node(is_node ? name : whole_number_in_float(name).value_or(name));
    for (std::uint32_t column = 0; column < forms_.size(); ++column) {
      if (type_of(column) != ColumnType::kLeftOut) add_cell(column);
    }
  }

  const KnownNodes& nodes_;
  ColumnChoices& choices_;
  DateOrder date_order_;
  Table table_;
  FeatureRows rows_;
  WeightParser numbers_{"auto"};
  std::size_t width_ = 0;
  std::size_t node_ = 0;
  std::vector<Form> forms_;
};

}  // namespace

FeatureRows read_feature_table(TextSource& text, const KnownNodes& nodes, const Config& config,
                               ColumnChoices& choices) {
  return FeatureTable(text, nodes, config, choices).read();
}

}  // namespace rwne
