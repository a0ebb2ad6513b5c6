#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// What each column of an edge table holds.
struct EdgeColumns {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> direction;  // Gephi's "Type": Directed or Undirected.
  bool attributes = false;               // The third column is networkx's dict.
  std::optional<std::size_t> width;      // Set where a row of another width would make the reading doubtful.
  std::vector<std::string> notes;
};

/// Throws ContentError, naming the key that settles it, where the columns are ambiguous.
EdgeColumns find_edge_columns(const Table& table, const Config::Graph& options);

}  // namespace rwne
