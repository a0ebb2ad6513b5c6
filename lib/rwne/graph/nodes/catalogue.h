#pragma once

// Tables with a row for each node, such as titles and prices. They are shown beside answers, and never trained on.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "rwne/graph/kinds.h"
#include "rwne/graph/names.h"

namespace rwne {

struct NodeTable {
  std::string file;
  std::vector<std::string> columns;
  Names nodes;                           // As the graph names them. Some may be none of its nodes.
  std::vector<char> text{};              // All cells, row after row.
  std::vector<std::uint64_t> starts{0};  // [nodes × columns + 1]
  std::vector<std::string> warnings{};
  std::map<std::string, std::string> conflicts{};  // For each column where rows of one id differ, the first such id.

  void add_cell(std::string_view cell);
  std::string_view cell(std::size_t row, std::size_t column) const;
};

using Catalogue = std::vector<NodeTable>;

/// The column of one name, in all tables that have it. The catalogue must outlive it.
class CatalogueColumn {
 public:
  /// Letter case, spaces and underscores do not count. Throws InputError, with the choices, if no table has it.
  CatalogueColumn(const Catalogue& catalogue, const std::string& name);

  /// From the first table whose row for the node fills it.
  std::optional<std::string_view> cell_of(std::string_view node) const;
  /// Throws InputError if a table gives a node two values in it, as a condition could then hold or not.
  void require_one_value_each() const;

 private:
  std::vector<std::pair<const NodeTable*, std::size_t>> places_;
};

/// `newer`, and then `older` without the columns that a newer table has for the same kind of node. So a node that
/// today's table lacks has no value, and not yesterday's.
Catalogue replacing(Catalogue newer, Catalogue older, const Names& names, const Kinds& kinds);

}  // namespace rwne
