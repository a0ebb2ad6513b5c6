#include "rwne/graph/nodes/catalogue.h"

#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {

namespace {

// One export has in_stock, and the next one In Stock.
bool is_same_column(const std::string& a, const std::string& b) { return is_same_kind(folded(a), folded(b)); }

}  // namespace

void NodeTable::add_cell(std::string_view cell) {
  text.insert(text.end(), cell.begin(), cell.end());
  starts.push_back(text.size());
}

std::string_view NodeTable::cell(std::size_t row, std::size_t column) const {
  const std::size_t place = row * columns.size() + column;
  return {text.data() + starts[place], starts[place + 1] - starts[place]};
}

CatalogueColumn::CatalogueColumn(const Catalogue& catalogue, const std::string& name) {
  constexpr std::size_t kMostListed = 30;
  std::vector<std::string> choices;
  for (const NodeTable& table : catalogue) {
    const auto is_like = [&](const std::string& column) { return is_same_column(column, name); };
    auto found = std::find(table.columns.begin(), table.columns.end(), name);
    if (found == table.columns.end()) found = std::find_if(table.columns.begin(), table.columns.end(), is_like);
    if (found != table.columns.end()) places_.emplace_back(&table, found - table.columns.begin());
    for (const std::string& column : table.columns) {
      if (!column.empty() && choices.size() < kMostListed && !contains(choices, quote(column)))
        choices.push_back(quote(column));
    }
  }
  if (catalogue.empty())
    throw InputError("there is no table of nodes to take {} from; give one with --nodes FILE", quote(name));
  if (places_.empty())
    throw InputError("no table of nodes has a column {}; choose {}", quote(name), in_words(choices, "or"));
}

std::optional<std::string_view> CatalogueColumn::cell_of(std::string_view node) const {
  for (const auto& [table, column] : places_) {
    const std::optional<NodeId> row = table->nodes.find(node);
    if (row && !table->cell(*row, column).empty()) return table->cell(*row, column);
  }
  return std::nullopt;
}

void CatalogueColumn::require_one_value_each() const {
  for (const auto& [table, column] : places_) {
    const auto conflict = table->conflicts.find(table->columns[column]);
    if (conflict == table->conflicts.end()) continue;
    fail_at(
        table->file, 0,
        fmt::format("the rows of {} differ in the column {}, so a condition on it cannot be tried; keep one row for "
                    "each node",
                    quote(conflict->second), quote(conflict->first)));
  }
}

Catalogue replacing(Catalogue newer, Catalogue older, const Names& names, const Kinds& kinds) {
  // The kind of most of its rows, as an id of another kind may be among them by chance.
  const auto kind_of = [&](const NodeTable& table) {
    std::vector<std::size_t> rows(kinds.names.size());
    for (std::size_t row = 0; row < table.nodes.size(); ++row) {
      if (const std::optional<NodeId> node = names.find(table.nodes[row])) ++rows[kinds.kind_of(*node)];
    }
    return std::ranges::max_element(rows) - rows.begin();
  };
  for (NodeTable& table : older) {
    for (const NodeTable& other : newer) {
      if (kind_of(other) != kind_of(table)) continue;
      for (std::string& column : table.columns) {
        const auto is_same = [&](const std::string& name) { return is_same_column(name, column); };
        if (std::ranges::any_of(other.columns, is_same)) column.clear();
      }
    }
  }
  std::ranges::move(older, std::back_inserter(newer));
  return newer;
}

}  // namespace rwne
