#pragma once

// Tables with a row for each node, such as titles and prices. They are shown beside answers, and never trained on.

#include <optional>
#include <string>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

struct NodeTable {
  std::string file;
  std::vector<std::string> columns;
  Names nodes;                           // As the graph names them. Some may be none of its nodes.
  std::vector<char> text{};              // All cells, row after row.
  std::vector<std::uint64_t> starts{0};  // [nodes × columns + 1]
  std::vector<std::string> warnings{};

  void add_cell(std::string_view cell);
  std::string_view cell(std::size_t row, std::size_t column) const;
};

using Catalogue = std::vector<NodeTable>;

/// The column of one name, in all tables that have it. The catalogue must outlive it.
class CatalogueColumn {
 public:
  /// Letter case does not count. Throws InputError, with the choices, if no table has it.
  CatalogueColumn(const Catalogue& catalogue, const std::string& name);

  /// From the first table whose row for the node fills it.
  std::optional<std::string_view> cell_of(std::string_view node) const;

 private:
  std::vector<std::pair<const NodeTable*, std::size_t>> places_;
};

/// The first cell of a node's row that holds words, which is likely its title. Empty if there is none.
std::string_view title_of(const Catalogue& catalogue, std::string_view node);

}  // namespace rwne
