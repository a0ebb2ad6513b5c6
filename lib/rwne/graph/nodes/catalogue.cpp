#include "rwne/graph/nodes/catalogue.h"

#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {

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
    const auto is_like = [&](const std::string& column) { return folded(column) == folded(name); };
    auto found = std::find(table.columns.begin(), table.columns.end(), name);
    if (found == table.columns.end()) found = std::find_if(table.columns.begin(), table.columns.end(), is_like);
    if (found != table.columns.end()) places_.emplace_back(&table, found - table.columns.begin());
    for (const std::string& column : table.columns) {
      if (choices.size() < kMostListed && !contains(choices, quote(column))) choices.push_back(quote(column));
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

std::string_view title_of(const Catalogue& catalogue, std::string_view node) {
  for (const NodeTable& table : catalogue) {
    const std::optional<NodeId> row = table.nodes.find(node);
    for (std::size_t column = 0; row && column < table.columns.size(); ++column) {
      const std::string_view cell = table.cell(*row, column);
      if (!node.ends_with(cell) && !parse_number(cell)) return cell;
    }
  }
  return {};
}

}  // namespace rwne
