#include "rwne/input/table/edge_columns.h"

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Any key that speaks of columns says that this is an edge list, so rows may then differ in width.
bool columns_are_given(const Config::Graph& options) {
  const bool names_a_column = options.source != "auto" || options.target != "auto" || options.weight != "auto";
  const bool ignores_further_columns = options.weighted == false && options.format != "auto";
  return names_a_column || options.weighted == true || ignores_further_columns;
}

std::optional<std::size_t> find_direction(const EdgeTable& edges) {
  const auto states_direction = [](std::string_view cell) {
    return is_one_of(lowercase(cell), {"directed", "undirected", "mutual"});
  };
  for (std::size_t column = std::min(edges.width(), kSearchedColumns); column-- > 2;) {
    if (edges.cells(column).all(states_direction)) return column;
  }
  return std::nullopt;
}

}  // namespace

EdgeColumns find_edge_columns(const Table& table, const Config::Graph& options, Reading& reading) {
  EdgeColumns columns;
  const EdgeTable edges{table, options, columns, reading};
  if (table.sample().empty()) return columns;
  columns.attributes = edges.cells(2).all([](std::string_view cell) { return cell.starts_with('{'); });
  if (columns.attributes) return columns;
  if (table.header().empty() && !columns_are_given(options)) {
    columns.width = table.sample()[0].size();
    const auto fits = [&](const Row& row) { return row.size() == columns.width || row.size() < 2; };
    if (!std::all_of(table.sample().begin(), table.sample().end(), fits)) return columns;  // The reader names the row.
  }

  const Decision<ColumnPair> ends = find_ends(edges);
  std::tie(columns.source, columns.target) = ends.answer;
  reading.decisions.push_back(
      fmt::format("ends in columns {} and {}: {}", columns.source + 1, columns.target + 1, ends.why));
  columns.direction = find_direction(edges);

  const auto weight = find_weight(edges);
  columns.weight = weight.answer;
  reading.decisions.push_back(fmt::format("{}: {}", columns.weight ? "weights" : "no weights", weight.why));
  if (options.weighted == true && !columns.weight) {
    throw ContentError("graph.weighted is true, but no column of weights was found; name it with graph.weight");
  }
  return columns;
}

}  // namespace rwne
