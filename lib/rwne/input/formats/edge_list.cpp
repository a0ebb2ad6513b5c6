// One edge a row: CSV, TSV, and columns between blanks.

#include "rwne/input/formats/format.h"
#include "rwne/input/formats/plain_edges.h"
#include "rwne/input/table/edge_columns.h"
#include "rwne/input/table/edge_doubts.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void check_shape(const Table& table, const EdgeColumns& columns) {
  const std::size_t width = table.fields().size();
  for (const auto& [column, role] : {std::pair(columns.source, "source"), std::pair(columns.target, "target")}) {
    if (!table.field(column).empty()) continue;
    throw ContentError(
        "the {} in column {} is empty; fill it in or remove the row{}", role, table.describe_column(column),
        table.header().empty() ? ", or set graph.separator, graph.skip_lines or graph.format=adjlist" : "");
  }
  if (columns.width && width != columns.width) {
    throw ContentError(
        "this row has {} columns and the first has {}; set graph.format=adjlist if rows list neighbours, "
        "graph.weighted=true if some weights are left out, or graph.separator or graph.skip_lines",
        width, *columns.width);
  }
  // An unquoted separator inside a name or a weight shifts the columns.
  if (!table.header().empty() && width > table.header_width() && !columns.attributes) {
    throw ContentError(
        "this row has {} columns and the header has {}; quote values that hold the separator, or set graph.separator",
        width, table.header().size());
  }
}

Direction direction_of(const Table& table, const EdgeColumns& columns) {
  if (columns.direction) {
    const std::string word = lowercase(table.field(*columns.direction));
    if (word.empty()) return Direction::kUnstated;
    return word == "directed" ? Direction::kDirected : Direction::kUndirected;
  }
  const bool arrow =
      columns.target == columns.source + 2 && is_one_of(table.field(columns.source + 1), {"->", "=>", "\u2192"});
  return arrow ? Direction::kDirected : Direction::kUnstated;
}

// Reads the rows of a table whose columns are known.
class EdgeRows {
 public:
  EdgeRows(Table& table, const EdgeColumns& columns, ReadContext& context)
      : table_(table),
        columns_(columns),
        options_(context.options),
        context_(context),
        weights_(columns.attributes ? "." : options_.decimal),
        weight_key_(options_.weight == "auto" ? "weight" : options_.weight) {
    for (const Row& row : table.sample()) {
      if (columns.weight && *columns.weight < row.size()) weights_.learn(row[*columns.weight]);
    }
    if (options_.rules < 2) return;
    if (options_.list_separator == "space") list_separator_ = ' ';
    if (options_.list_separator.size() == 1) list_separator_ = options_.list_separator[0];
    has_float_ids_ = {Cells(table.sample(), columns.source).all(whole_number_in_float),
                      Cells(table.sample(), columns.target).all(whole_number_in_float)};
    has_node_rows_ = !table.header().empty() && table.header()[0] == "_id";
  }

  void add() {
    if (options_.rules >= 2 && passes_over_row()) return;
    check_shape(table_, columns_);
    const std::optional<double> weight = read_weight();
    const Direction direction = direction_of(table_, columns_);
    const NodeId source = add_end(table_.field(columns_.source), 0);
    const auto add_edge_to = [&](std::string_view target) {
      table_.check_name(target);
      context_.builder.add_edge(Edge{source, add_end(target, 1)}, weight, direction);
    };
    const std::string_view cell = table_.field(columns_.target);
    if (list_separator_ == '\0') return add_edge_to(cell);
    for (const std::string_view target : split_list(cell, list_separator_)) add_edge_to(target);
  }

  // Whether a row is no more than its names and its weight, whatever came before it.
  bool are_plain() const {
    return !weights_.uses_decimal_comma() && !columns_.attributes && !columns_.direction && list_separator_ == '\0' &&
           !has_float_ids_[0] && !has_float_ids_[1] && !has_node_rows_ && !last_is_total_ && totals_ == 0;
  }

  bool has_decimal_point() const { return weights_.uses_decimal_point(); }

  void describe() const {
    Reading& reading = context_.reading;
    reading.separator = table_.separator().name();
    reading.header = table_.header();
    reading.source_column = table_.describe_column(columns_.source);
    reading.target_column = table_.describe_column(columns_.target);
    if (columns_.weight || columns_.attributes)
      reading.weight_column = table_.describe_column(columns_.weight.value_or(2));
    const std::vector<std::string> notes = table_.notes();
    reading.notes.insert(reading.notes.begin(), notes.begin(), notes.end());
    if (weights_.uses_decimal_comma()) reading.note("weights have decimal commas (graph.decimal)");
    if (has_float_ids_[0] || has_float_ids_[1]) reading.note("ids were saved as floats, so 7.0 is read as 7");
    if (totals_ > 0) reading.note("rows of totals skipped: {}", totals_);
    if (last_is_total_)
      reading.warn("the last row starts with a word for a total, and is read as an edge; remove it if it is none");
  }

 private:
  // Neo4j's APOC lists nodes above the edges, spreadsheets add totals, and a list of targets may be empty.
  bool passes_over_row() {
    const std::string_view source = table_.field(columns_.source);
    const std::string_view target = table_.field(columns_.target);
    const std::string_view first = source.empty() ? table_.field(0) : source;
    last_is_total_ = is_total(first) || (source.empty() && is_total(target));
    if (last_is_total_ && (source.empty() || target.empty() || is_total(target) || target == "-")) {
      last_is_total_ = false;
      ++totals_;
      return true;
    }
    const bool is_node = (has_node_rows_ && source.empty()) || (list_separator_ != '\0' && !source.empty());
    if (!target.empty() || !is_node) return false;
    add_end(first, 0);
    return true;
  }

  NodeId add_end(std::string_view name, std::uint8_t side) {
    if (!has_float_ids_[side]) return context_.builder.add_end(name, side);
    return context_.builder.add_end(whole_number_in_float(name).value_or(std::string(name)), side);
  }

  std::optional<double> read_weight() {
    std::string_view weight;
    if (columns_.weight) weight = table_.field(*columns_.weight);
    if (columns_.attributes && options_.weighted != false) weight = dict_value(table_.field(2), weight_key_);
    if (!weight.empty()) return weights_.parse(weight);
    if (!columns_.weight || options_.weighted == true) return std::nullopt;
    throw ContentError("the weight in column {} is empty; fill it in, or set graph.weighted=true to count it as 1",
                       table_.describe_column(*columns_.weight));
  }

  Table& table_;
  const EdgeColumns& columns_;
  const Config::Graph& options_;
  ReadContext& context_;
  WeightParser weights_;
  std::string weight_key_;
  char list_separator_ = '\0';
  std::array<bool, 2> has_float_ids_{};
  bool has_node_rows_ = false;
  bool last_is_total_ = false;
  std::uint64_t totals_ = 0;
};

}  // namespace

void read_edge_list(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, edge_table_options(options));
  context.reading.decisions = table.decisions();
  if (options.rules >= 2) skip_opening_rows(table, options);
  if (!table.next()) return;  // First, so that an error in the columns points at a row.
  const EdgeColumns columns = find_edge_columns(table, options, context.reading);
  const EdgeTable edges{table, options, columns, context.reading};
  if (options.rules >= 2) find_sides(edges, context.builder);

  EdgeRows rows(table, columns, context);
  rows.add();
  PlainLines plain;
  if (rows.are_plain()) plain = read_plain_edges(text, table, columns, rows.has_decimal_point(), context);
  table.skip_to_line(text.line_number() + plain.lines);
  std::uint64_t count = 1 + plain.lines;
  for (; !plain.reached_end && table.next(); ++count) rows.add();
  rows.describe();
  try {
    if (options.rules >= 2) raise_doubts(edges, count, context.builder);
  } catch (const ContentError& error) {
    fail_at(text.name(), 0, error.what());  // It is about the whole file, not the last line.
  }
}

}  // namespace rwne
