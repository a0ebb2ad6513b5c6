#include "rwne/input/guess/edge_columns.h"

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Any key that speaks of columns says that this is an edge list, so rows may then differ in width.
bool columns_are_given(const Config::Graph& options) {
  const bool names_a_column = options.source != "auto" || options.target != "auto" || options.weight != "auto" ||
                              !is_one_of(options.relation, {"auto", "none"});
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

std::optional<std::size_t> find_position(const Table& table, const Config::Graph& options) {
  if (options.position.empty()) return std::nullopt;
  try {
    const std::size_t column = table.find_column("graph.position", options.position);
    return answer_if(!options.is_for_scoring || column < widest_row(table.sample()), column);
  } catch (const InputError&) {
    if (!options.is_for_scoring) throw;
    return std::nullopt;
  }
}

char given_list_separator(const Config::Graph& options) {
  if (options.list_separator == "space") return ' ';
  return options.list_separator.size() == 1 ? options.list_separator[0] : '\0';
}

// ["a", "b"], as JSON, Parquet and pandas give a list. Where the sources are such too, they are names.
bool has_lists_of_targets(const EdgeTable& edges) {
  const auto is_list = [](std::string_view cell) { return cell.starts_with('[') && cell.ends_with(']'); };
  const auto lists_several = [](std::string_view cell) { return has(cell, ","); };
  const Cells targets = edges.cells(edges.columns.target);
  return targets.all(is_list) && (edges.table.cell_format() || targets.any(lists_several)) &&
         !edges.cells(edges.columns.source).any(is_list);
}

}  // namespace

EdgeColumns find_edge_columns(const Table& table, const Config::Graph& options, Reading& reading) {
  EdgeColumns columns;
  columns.list_separator = given_list_separator(options);
  const EdgeTable edges{table, options, columns, reading};
  if (table.sample().empty()) return columns;
  if (!options.time.empty()) columns.time = table.find_column("graph.time", options.time);
  columns.position = find_position(table, options);
  columns.attributes = edges.cells(2).all([](std::string_view cell) { return cell.starts_with('{'); });
  if (table.header().size() > 3) columns.attributes = false;  // It is just one more column.
  const bool has_given_end = options.source != "auto" || options.target != "auto";
  if (columns.attributes && has_given_end) std::tie(columns.source, columns.target) = find_ends(edges).answer;
  if (columns.attributes) return columns;
  if (table.header().empty() && !columns_are_given(options) && !table.may_omit_cells()) {
    columns.width = table.sample()[0].size();
    if (columns.width == 1) columns.width = 2;  // Its target is empty.
    const auto fits = [&](const Row& row) { return row.size() == columns.width || row.size() < 2; };
    if (!std::all_of(table.sample().begin(), table.sample().end(), fits)) return columns;  // The reader names the row.
  }

  const Decision<ColumnPair> ends = find_ends(edges);
  std::tie(columns.source, columns.target) = ends.answer;
  reading.decisions.push_back(fmt::format("ends in columns {} and {}: {}", table.number_of(columns.source),
                                          table.number_of(columns.target), ends.why));
  columns.direction = find_direction(edges);
  if (options.list_separator == "auto" && has_lists_of_targets(edges)) {
    columns.list_separator = ',';
    reading.note("each cell in column {} lists targets (graph.list_separator)", table.describe_column(columns.target));
  }

  if (options.relation != "auto") columns.relation = find_relation(edges).answer;  // It is then no weight.
  const auto weight = find_weight(edges);
  columns.weight = weight.answer;
  reading.decisions.push_back(fmt::format("{}: {}", columns.weight ? "weights" : "no weights", weight.why));
  const auto relation = find_relation(edges);
  columns.relation = relation.answer;
  if (columns.relation) reading.decisions.push_back("relations: " + relation.why);
  if (options.weighted == true && !columns.weight) {
    throw ContentError("graph.weighted is true, but no column of weights was found; name it with graph.weight");
  }
  for (const auto& [column, key] : {std::pair(columns.time, "time"), std::pair(columns.position, "position")}) {
    if (column == columns.source || column == columns.target)
      throw ContentError("graph.{} names an end of the edges; change it, or set graph.source and graph.target", key);
  }
  return columns;
}

}  // namespace rwne
