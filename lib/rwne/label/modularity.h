#pragma once

// *Modularity* is the share of the edges' weight that lies within groups, less what chance would put there given the
// nodes' degrees (Newman and Girvan 2004). Every graph here is undirected.

#include "rwne/graph/graph.h"

namespace rwne {

double modularity(const ArcView& graph, std::span<const NodeId> group_of);

/// Each node's group, in a division of high modularity.
std::vector<NodeId> groups_of_high_modularity(const ArcView& graph);

/// Even a random graph can be divided with some modularity.
struct ChanceTest {
  double chance_modularity = 0;  // What is found once the edges are shuffled, with each node's degree and kind kept.
  bool is_passed = false;        // The graph itself allows clearly more.
};
ChanceTest test_against_chance(const Graph& graph);

}  // namespace rwne
