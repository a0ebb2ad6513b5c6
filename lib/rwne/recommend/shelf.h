#pragma once

// A *shelf* is the nodes of one kind that may be recommended, in each order that candidates are taken from.

#include "rwne/recommend/known_graph.h"
#include "rwne/recommend/trends.h"
#include "rwne/search/neighbour_search.h"

namespace rwne {

/// For each node, whether it may be an answer. Empty allows all.
using Allowed = std::vector<bool>;

inline bool allows(const Allowed& allowed, NodeId node) { return allowed.empty() || allowed[node]; }

struct Shelf {
  /// `trends` is null without times. `vectors` must outlive this.
  Shelf(const KnownGraph& graph, KindId kind, ConstRows vectors, const Trends* trends);
  /// Those nodes of `whole` that are allowed.
  Shelf(const Shelf& whole, const Allowed& allowed, ConstRows vectors);

  std::vector<NodeId> lone;  // Those that only have features. The orders are of the others.
  std::vector<NodeId> by_number;
  std::vector<NodeId> by_degree;  // Largest first.
  std::vector<NodeId> by_trend;   // This and the next are empty without times.
  std::vector<NodeId> by_last_week;
  NeighbourSearch nearest;
  NeighbourSearch nearest_lone;
};

}  // namespace rwne
