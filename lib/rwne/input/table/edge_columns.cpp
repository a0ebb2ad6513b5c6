#include "rwne/input/table/edge_columns.h"

#include <set>

#include "rwne/input/table/edge_header.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The non-empty cells of one column of the sample.
class Cells {
 public:
  Cells(const Table& table, std::size_t column) {
    for (const Row& row : table.sample()) {
      if (column < row.size() && !row[column].empty()) cells_.emplace_back(row[column]);
    }
  }
  bool empty() const { return cells_.empty(); }
  template <typename Test>
  bool all(const Test& test) const {
    return !empty() && std::all_of(cells_.begin(), cells_.end(), test);
  }
  template <typename Test>
  bool most(const Test& test) const {
    return !empty() && 2 * std::count_if(cells_.begin(), cells_.end(), test) >= std::ssize(cells_);
  }
  bool numeric() const { return most(looks_numeric); }
  bool times() const { return all(looks_like_time); }
  bool shares_with(const Cells& other) const {
    const std::set<std::string_view> known(cells_.begin(), cells_.end());
    return std::any_of(other.cells_.begin(), other.cells_.end(),
                       [&](std::string_view cell) { return known.contains(cell); });
  }

 private:
  std::vector<std::string_view> cells_;
};

std::size_t widest_row(const Table& table) {
  std::size_t width = 0;
  for (const Row& row : table.sample()) width = std::max(width, row.size());
  return width;
}

// Without a header that names them, the ends are the first two columns that are in use and are no row index.
void choose_ends_by_position(const Table& table, EdgeColumns& columns) {
  const Row& header = table.header();
  const std::size_t width = widest_row(table);
  while (columns.source + 2 < width && Cells(table, columns.source).empty()) ++columns.source;
  if (width > 2 && columns.source + 2 < header.size() && is_index_name(header[columns.source])) {
    const auto rows = table.sample();
    if (header.size() > 3 && rows.size() > 1 && rows[0][0] == header[1] && rows[1][0] == header[2]) {
      throw ContentError("this looks like an adjacency matrix; save it as one edge a row, or as Matrix Market");
    }
    ++columns.source;
  }
  columns.target = columns.source + 1;
  for (const std::size_t column : {columns.source, columns.target}) {
    if (column >= header.size() || header[column].size() < 2 || !is_weight_name(header[column])) continue;
    throw ContentError("column {} looks like weights, not nodes; set graph.source and graph.target",
                       table.describe_column(column));
  }
  if (columns.target + 1 >= width) return;
  const Cells first(table, columns.source);
  const Cells second(table, columns.target);
  const Cells third(table, columns.target + 1);
  if (second.all([](std::string_view cell) { return is_one_of(cell, {"->", "--", "-", "=>", "\u2192", "<->"}); })) {
    ++columns.target;
  } else if (!second.numeric() && !first.shares_with(second) && first.numeric() == third.numeric() &&
             first.shares_with(third)) {
    throw ContentError("column {} may be a relation, as the next one holds node names; set graph.target to {} or {}",
                       columns.target + 1, columns.target + 2, columns.target + 1);
  }
}

void choose_ends(const Table& table, const Config::Graph& options, EdgeColumns& columns) {
  const auto source = table.column_named("graph.source", options.source);
  const auto target = table.column_named("graph.target", options.target);
  if (const auto named = find_end_columns(table.header())) {
    std::tie(columns.source, columns.target) = *named;
  } else if (!source && !target) {
    choose_ends_by_position(table, columns);
  }
  if (source == columns.target || target == columns.source) std::swap(columns.source, columns.target);
  columns.source = source.value_or(columns.source);
  columns.target = target.value_or(columns.target);
  if (columns.source == columns.target) throw ContentError("graph.source and graph.target are one column; change one");
}

void choose_weight_by_header(const Table& table, const Config::Graph& options, EdgeColumns& columns) {
  const Row& header = table.header();
  std::vector<std::size_t> named;
  std::vector<std::size_t> numeric;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (column == columns.source || column == columns.target) continue;
    const Cells cells(table, column);
    if (header_word(header[column]) == "weight" && !cells.empty()) {
      columns.weight = column;
      return;
    }
    if (!cells.numeric() || is_index_name(header[column])) continue;
    (is_weight_name(header[column]) ? named : numeric).push_back(column);
  }
  if (named.size() > 1) {
    throw ContentError("both {} and {} may be weights; set graph.weight to one, or graph.weighted=false",
                       quote(header[named[0]]), quote(header[named[1]]));
  }
  if (!named.empty()) {
    columns.weight = named[0];
  } else if (options.weighted == true && numeric.size() == 1) {
    columns.weight = numeric[0];
  } else if (!numeric.empty()) {
    columns.notes.push_back(fmt::format("column {} is not taken for weights; graph.weight would choose it",
                                        table.describe_column(numeric[0])));
  }
}

void choose_weight_by_position(const Table& table, const Config::Graph& options, EdgeColumns& columns) {
  const std::size_t first = std::max(columns.source, columns.target) + 1;
  const std::size_t width = widest_row(table);
  if (options.weighted == true) {
    if (first < width) columns.weight = first;
    return;
  }
  std::vector<std::size_t> numeric;
  for (std::size_t column = first; column < std::min(width, first + 16); ++column) {
    const Cells cells(table, column);
    if (cells.numeric() && !cells.times()) {
      numeric.push_back(column);
    } else if (!cells.numeric() && options.format == "auto" && cells.shares_with(Cells(table, columns.source))) {
      throw ContentError(
          "column {} holds node names too; set graph.format=adjlist, or graph.format=edgelist to ignore it",
          column + 1);
    } else if (!cells.empty()) {
      columns.notes.push_back(
          cells.times()
              ? fmt::format("column {0} looks like times, so it is no weight; graph.weight={0} would choose it",
                            column + 1)
              : fmt::format("column {} is not numeric, so it is no weight", column + 1));
    }
  }
  if (numeric.size() > 1) {
    throw ContentError(
        "columns {} and {} both hold numbers; set graph.weight to one, graph.weighted=false, or graph.format=adjlist",
        numeric[0] + 1, numeric[1] + 1);
  }
  if (!numeric.empty()) columns.weight = numeric[0];
}

}  // namespace

EdgeColumns find_edge_columns(const Table& table, const Config::Graph& options) {
  EdgeColumns columns;
  if (table.sample().empty()) return columns;
  const Row& header = table.header();
  columns.attributes = Cells(table, 2).all([](std::string_view cell) { return cell.starts_with('{'); });
  if (columns.attributes) return columns;

  // Any key that speaks of columns says that this is an edge list, so rows may then differ in width.
  const bool settled = options.weighted == true || options.source != "auto" || options.target != "auto" ||
                       options.weight != "auto" || (options.weighted == false && options.format != "auto");
  if (header.empty() && !settled) {
    columns.width = table.sample()[0].size();
    const auto is_even = [&](const Row& row) { return row.size() == columns.width || row.size() < 2; };
    if (!std::all_of(table.sample().begin(), table.sample().end(), is_even))
      return columns;  // The reader names the row.
  }
  choose_ends(table, options, columns);
  for (std::size_t column = 2; column < std::min<std::size_t>(widest_row(table), 64); ++column) {
    const auto states_direction = [](std::string_view cell) {
      return is_one_of(lowercase(cell), {"directed", "undirected", "mutual"});
    };
    if (Cells(table, column).all(states_direction)) columns.direction = column;
  }
  if (options.weighted == false) return columns;

  columns.weight = table.column_named("graph.weight", options.weight);
  if (!columns.weight) (header.empty() ? choose_weight_by_position : choose_weight_by_header)(table, options, columns);
  if (options.weighted == true && !columns.weight) {
    throw ContentError("graph.weighted is true, but no column of weights was found; name it with graph.weight");
  }
  return columns;
}

}  // namespace rwne
