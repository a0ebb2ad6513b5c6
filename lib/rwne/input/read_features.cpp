#include "rwne/input/read_features.h"

#include <fmt/ranges.h>

#include <cmath>

#include "rwne/input/doubtful_names.h"
#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/match_nodes.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/column_words.h"
#include "rwne/input/table/label_table.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

bool is_missing(std::string_view cell) {
  return cell.size() <= 4 && is_one_of(lowercase(cell), {"", "na", "n/a", "nan", "null", "none", "?", "-", "#n/a"});
}

bool is_indexed_value(std::string_view cell) {
  const std::size_t colon = cell.rfind(':');
  return colon != std::string_view::npos && colon > 0 && parse_number(cell.substr(colon + 1)) && !looks_like_date(cell);
}

// Most lines hold index:value after their first word.
bool has_indexed_values(std::string_view text) {
  std::size_t lines = 0;
  std::size_t indexed = 0;
  for (std::string_view line : split(text, '\n')) {
    line = trim(line);
    const std::size_t last = line.find_last_of(" \t,;");
    if (last == std::string_view::npos || line.starts_with('#')) continue;
    ++lines;
    const std::string_view word = line.substr(last + 1, line.find('"', last + 2) - last - 1);
    indexed += is_indexed_value(word) ? 1 : 0;
  }
  return indexed > 0 && 2 * indexed >= lines;
}

void read_indexed_rows(TextSource& text, const Graph& graph, FeaturesBuilder& builder) {
  for (std::string_view line; text.next_line(line);) {
    line = trim(line);
    if (line.empty() || line.starts_with('#')) continue;

    std::size_t end = line.find('\t');
    if (end == std::string_view::npos) end = graph.names.find(line) ? line.size() : line.find_first_of(" ,;");
    const std::string_view name = trim(line.substr(0, end));
    if (builder.nodes().size() == 0 && !has(line, ":") && !graph.names.find(name)) continue;  // A header.
    if (is_indexed_value(name) && !graph.names.find(name))
      throw ContentError("the row has no node; start it with the node's name");
    builder.start_node(name);
    for (line.remove_prefix(std::min(end, line.size())); !line.empty();) {
      const std::string_view word = line.substr(0, line.find_first_of(" \t,;\""));
      line.remove_prefix(std::min(word.size() + 1, line.size()));
      if (word.empty()) continue;
      const std::size_t colon = word.rfind(':');
      const auto value =
          colon == std::string_view::npos || colon == 0 ? std::nullopt : parse_number(word.substr(colon + 1));
      if (!value) throw ContentError("{} is not index:number; correct it", quote(word));
      builder.add(word.substr(0, colon), *value);
    }
  }
}

bool is_node(const Graph& graph, std::string_view cell, const std::string& side_prefix = "") {
  return graph.names.find(side_prefix + whole_number_in_float(cell).value_or(std::string(cell))).has_value();
}

TableOptions feature_table_options(const Graph& graph, const Config& config) {
  const auto is_header = [&graph](const Row& row, std::span<const Row> rest) -> Decision<bool> {
    if (is_node(graph, row[0])) return {false, "it starts with a node"};
    if (row[0].empty() || !node_columns(row).empty() || is_id_name(row[0])) return {true, "it has a word for a node"};
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (!looks_numeric(row[column]) && !is_missing(row[column]) && Cells(rest, column).numeric())
        return {true, "it is text above numbers"};
    }
    return {std::none_of(row.begin(), row.end(),
                         [&](const std::string& cell) { return looks_numeric(cell) || any_cell_is(rest, cell); }),
            "no cell comes again"};
  };
  const auto names_columns = [](const Row& row) {
    return row.size() > 1 && !node_columns({row[0]}).empty() && !is_digit(row[0].back());
  };
  const Edition edition = std::max<Edition>(config.graph.rules, 2);  // Features came with the second.
  return {"features",
          config.features.separator,
          config.graph.comments,
          config.features.skip_lines,
          config.features.header,
          names_columns,
          is_header,
          edition};
}

// Whether a sheet has a row for each of some nodes.
bool could_hold_features(const Table& table, const Graph& graph) {
  const Cells first(table.sample(), 0);
  const std::string prefix = graph.sides.prefixed && !table.header().empty() ? table.header()[0] + ":" : "";
  return first.unique() && first.most([&](std::string_view cell) { return is_node(graph, cell, prefix); });
}

class FeatureTable {
 public:
  FeatureTable(TextSource& text, const Graph& graph, const Config& config)
      : graph_(graph), table_(text, feature_table_options(graph, config)) {
    const auto rows = table_.sample();
    width_ = std::max(table_.header().size(), widest_row(rows));
    node_ = find_node_column(config);
    for (std::size_t column = 0; column < width_; ++column) {
      names_.push_back(column < table_.header().size() && !table_.header()[column].empty() ? table_.header()[column]
                                                                                           : std::to_string(column));
      kinds_.push_back(kind_of_column(column));
    }
    for (const Row& row : rows) {
      for (std::size_t column = 0; column < row.size(); ++column) {
        if (kinds_[column] == Kind::kNumber) numbers_.learn(row[column]);
      }
    }
  }

  Features read() {
    while (table_.next()) read_row();
    if (node_ < table_.header().size())
      add_side_prefix(builder_.nodes(), table_.header()[node_], graph_.names, graph_.sides);
    Features features = builder_.build(graph_.names);
    features.notes = table_.notes();
    features.warnings = doubt_look_alikes(builder_.columns(), "features");
    if (table_.cell_format()) features.notes.push_back(table_.origin());
    for (const auto& [kind, words] : {std::pair(Kind::kCategory, "categories"),
                                      std::pair(Kind::kUnused, "left out, as they name or number the rows")}) {
      std::vector<std::string> columns;
      for (std::size_t column = 0; column < kinds_.size() && columns.size() < 10; ++column) {
        if (kinds_[column] == kind && column != node_) columns.push_back(table_.describe_column(column));
      }
      if (!columns.empty()) features.notes.push_back(fmt::format("{}: {}", words, fmt::join(columns, ", ")));
    }
    return features;
  }

 private:
  enum class Kind { kUnused, kNumber, kCategory };

  // The column that names most nodes, each once.
  std::size_t find_node_column(const Config& config) const {
    if (const auto given = table_.column_named("features.node", config.features.node)) return *given;
    const Row& header = table_.header();
    const std::vector<std::size_t> named = node_columns(header);
    std::size_t best = 0;
    double best_share = 0;
    for (std::size_t column = 0; column < std::min<std::size_t>(width_, header.empty() ? 1 : 256); ++column) {
      const Cells cells(table_.sample(), column);
      const std::string prefix = graph_.sides.prefixed && column < header.size() &&
                                         !cells.any([&](std::string_view cell) { return is_node(graph_, cell); })
                                     ? header[column] + ":"
                                     : "";
      const auto known = std::count_if(cells.distinct().begin(), cells.distinct().end(),
                                       [&](std::string_view cell) { return is_node(graph_, cell, prefix); });
      const bool is_named = contains(named, column) || (column < header.size() && is_id_name(header[column]));
      const double share = static_cast<double>(known) * (is_named ? 2 : 1);
      if (share > best_share) std::tie(best, best_share) = std::pair(column, share);
    }
    return best;
  }

  Kind kind_of_column(std::size_t column) const {
    const Cells cells(table_.sample(), column);
    const bool is_row_index = column == 0 && !table_.header().empty() && is_index_name(table_.header()[0]);
    if (column == node_ || is_row_index) return Kind::kUnused;
    const bool has_numbers = cells.any([](std::string_view cell) { return looks_numeric(cell) && !is_missing(cell); });
    if (cells.empty() || cells.all(is_missing) ||
        (has_numbers && cells.most([](std::string_view cell) { return looks_numeric(cell) || is_missing(cell); })))
      return Kind::kNumber;
    return cells.unique() && cells.size() > 20 ? Kind::kUnused : Kind::kCategory;
  }

  double number_in(std::string_view cell, std::size_t column) {
    if (cell == "0") return 0;
    if (is_missing(cell)) return NAN;
    if (!looks_numeric(cell))
      throw ContentError(
          "{} in column {} is no number, though most of that column are; correct it, or leave the cell empty",
          quote(cell), table_.describe_column(column));
    return numbers_.parse(cell);
  }

  void read_row() {
    const std::size_t width = table_.fields().size();
    // The sample holds only the first columns of very wide rows.
    while (kinds_.size() < width && width_ >= 4096 && builder_.nodes().size() == 0) {
      names_.push_back(std::to_string(kinds_.size()));
      kinds_.push_back(Kind::kNumber);
    }
    const bool is_ragged = width < kinds_.size() && !table_.separator().marks_empty_cells();
    if (width > kinds_.size() || is_ragged ||
        (!table_.header().empty() && width_ < 4096 && width > table_.header_width())) {
      throw ContentError(
          "this row has {} columns and others have {}; quote values that hold the separator, or set features.separator",
          width, table_.header().empty() ? kinds_.size() : table_.header().size());
    }
    const std::string name(table_.value(node_));
    if (is_total(name) && !graph_.names.find(name)) return;
    builder_.start_node(graph_.names.find(name) ? name : whole_number_in_float(name).value_or(name));
    for (std::size_t column = 0; column < kinds_.size(); ++column) {
      const std::string_view cell = kinds_[column] == Kind::kUnused ? "" : table_.value(column);
      if (kinds_[column] == Kind::kNumber) builder_.add(names_[column], number_in(cell, column));
      if (kinds_[column] != Kind::kCategory) continue;
      if (cell.empty()) builder_.count_empty_cell();
      for (const std::string_view category : split_list(cell, '|'))
        builder_.add(fmt::format("{}={}", names_[column], category.substr(0, 1000)), 1);
    }
  }

  const Graph& graph_;
  Table table_;
  FeaturesBuilder builder_;
  WeightParser numbers_{"auto"};
  std::size_t width_ = 0;
  std::size_t node_ = 0;
  std::vector<std::string> names_;
  std::vector<Kind> kinds_;
};

// Row i belongs to the node named i if the graph's nodes are such numbers, and otherwise to the i-th node.
Features read_feature_matrix(const NumpyMatrix& matrix, const Graph& graph) {
  std::uint64_t least = UINT64_MAX;
  std::uint64_t most = 0;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const std::uint64_t number = parse_count(graph.names[node]).value_or(UINT64_MAX);
    least = std::min(least, number);
    most = std::max(most, number);
  }
  const bool counts_from_one = least == 1 && most == matrix.rows();
  const bool by_number = most < matrix.rows() || counts_from_one;
  if (!by_number && matrix.rows() != graph.nodes()) {
    throw ContentError("the matrix has {} rows for {} nodes; give a row to each, or a table that names them",
                       matrix.rows(), graph.nodes());
  }
  if (matrix.rows() > graph.nodes() + limits::kUnlistedNodes)
    throw ContentError("the matrix has {} rows, past the limit for {} nodes; check it", matrix.rows(), graph.nodes());
  std::vector<std::tuple<std::uint32_t, std::uint32_t, double>> cells;
  matrix.for_each_nonzero(
      [&](std::size_t row, std::size_t column, double value) { cells.emplace_back(row, column, value); });
  std::stable_sort(cells.begin(), cells.end(),
                   [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
  FeaturesBuilder builder;
  auto cell = cells.begin();
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    builder.start_node(by_number ? std::to_string(row + (counts_from_one ? 1 : 0)) : std::string(graph.names[row]));
    for (; cell != cells.end() && std::get<0>(*cell) == row; ++cell)
      builder.add(std::to_string(std::get<1>(*cell)), std::get<2>(*cell));
  }
  Features features = builder.build(graph.names);
  features.notes.emplace_back(
      by_number ? fmt::format("row 1 belongs to the node named {}, and so on", counts_from_one ? 1 : 0)
                : "the rows follow the nodes in the order in which the graph's file first names them");
  return features;
}

}  // namespace

Features read_features(ByteSource bytes, const Graph& graph, const Config& config) {
  try {
    if (NumpyMatrix::opens(bytes)) return read_feature_matrix(NumpyMatrix(bytes), graph);
  } catch (const ContentError& error) {
    fail_at(bytes.name(), 0, error.what());
  }
  const auto fits = [&](const Table& table) { return could_hold_features(table, graph); };
  TextSource text = open_text(std::move(bytes), {config.graph.encoding, config.features.sheet,
                                                 feature_table_options(graph, config), fits, true});
  try {
    if (!has_indexed_values(text.peek())) return FeatureTable(text, graph, config).read();
    FeaturesBuilder builder;
    read_indexed_rows(text, graph, builder);
    return builder.build(graph.names);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

}  // namespace rwne
