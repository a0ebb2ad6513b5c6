#include "rwne/input/nodes/node_rows.h"

#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/label_table.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The others that are named after a kind, such as a film's director, repeat, or come later.
std::optional<std::size_t> column_named_after_kind(const Table& table, const KnownNodes& nodes) {
  const Row& header = table.header();
  for (std::size_t column = 0; column < std::min(header.size(), kSearchedColumns); ++column) {
    const Cells cells(table.sample(), column);
    const bool are_ids = 10 * cells.distinct().size() >= 9 * cells.size() &&
                         cells.any([&](std::string_view cell) { return nodes.has(cell); });
    const bool is_own_id = column == 0 && header_word(header[0]) == "id" && nodes.kinds.are_linked_tables();
    if (are_ids && (is_own_id || kind_named_like(header[column], nodes.kinds))) return column;
  }
  return std::nullopt;
}

}  // namespace

bool KnownNodes::has(std::string_view cell) const {
  const std::string id = whole_number_in_float(cell).value_or(std::string(cell));
  if (has_other && has_other(id)) return true;
  if (kinds.prefixed) return !nodes_called(id, names, kinds).empty();
  return names.find(id).has_value();
}

bool is_unknown_value(std::string_view cell) {
  return cell.size() <= 4 && is_one_of(lowercase(cell), {"", "na", "n/a", "nan", "null", "none", "?", "-", "#n/a"});
}

TableOptions node_table_options(const KnownNodes& nodes, const Config& config) {
  const auto starts_with_kind = [nodes](const Row& row) {
    return kind_named_like(row[0], nodes.kinds) && !is_digit(row[0].back()) && !nodes.has(row[0]);
  };
  const auto is_header = [=](const Row& row, std::span<const Row> rest) -> Decision<bool> {
    if (nodes.has(row[0])) return {false, "it starts with a node"};
    if (row[0].empty() || !node_columns(row).empty() || is_id_name(row[0]) || starts_with_kind(row))
      return {true, "it has a word for a node"};
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (!looks_numeric(row[column]) && !is_unknown_value(row[column]) && Cells(rest, column).numeric())
        return {true, "it is text above numbers"};
    }
    return {std::none_of(row.begin(), row.end(),
                         [&](const std::string& cell) { return looks_numeric(cell) || any_cell_is(rest, cell); }),
            "no cell comes again"};
  };
  const auto names_columns = [=](const Row& row) {
    return row.size() > 1 && ((!node_columns({row[0]}).empty() && !is_digit(row[0].back())) || starts_with_kind(row));
  };
  return {"features",
          config.features.separator,
          config.graph.comments,
          config.features.skip_lines,
          config.features.header,
          names_columns,
          is_header};
}

bool could_describe_nodes(const Table& table, const KnownNodes& nodes) {
  const Cells first(table.sample(), 0);
  return first.unique() && first.most([&](std::string_view cell) { return nodes.has(cell); });
}

std::size_t find_id_column(const Table& table, const KnownNodes& nodes) {
  constexpr std::size_t kMostTried = 256;
  if (const auto named = column_named_after_kind(table, nodes)) return *named;
  const Row& header = table.header();
  const std::size_t width = std::max(header.size(), widest_row(table.sample()));
  const std::vector<std::size_t> named = node_columns(header);
  std::size_t best = 0;
  double best_share = 0;
  for (std::size_t column = 0; column < std::min(width, header.empty() ? 1 : kMostTried); ++column) {
    const Cells cells(table.sample(), column);
    const auto known = std::count_if(cells.distinct().begin(), cells.distinct().end(),
                                     [&](std::string_view cell) { return nodes.has(cell); });
    const bool is_named = contains(named, column) || (column < header.size() && is_id_name(header[column]));
    // The index that pandas writes names numbered nodes only by chance.
    const bool is_index = column == 0 && header.size() > 1 && !is_named && is_index_name(header[0]) &&
                          (!named.empty() || names_kind_of_node(header[1]));
    const double share = static_cast<double>(known) * (is_named ? 2 : 1) * (is_index ? 1e-6 : 1);
    if (share > best_share) std::tie(best, best_share) = std::pair(column, share);
  }
  return best;
}

}  // namespace rwne
