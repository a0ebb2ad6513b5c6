#pragma once

// Louvain (Blondel et al. 2008): on each level, nodes get some chances to join the neighbouring community that gains
// most modularity, and the communities become the next level's nodes.

#include <span>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

struct Communities {
  std::vector<std::vector<NodeId>> levels;  // The community of each node, then that of each such community, and so on.
  Graph top;                                // The graph of the last level's communities. Its rows are not sorted.

  /// The community of `node` on the last level.
  NodeId of(NodeId node) const {
    for (const std::vector<NodeId>& level : levels) node = level[node];
    return node;
  }
};

/// Each node gets up to `sweeps` chances. It takes time linear in the arcs, and depends on nothing but its arguments.
Communities find_communities(const ArcView& graph, int sweeps);

/// The nodes sorted by `key`, whose values are below `keys`.
std::vector<NodeId> sorted_by(std::span<const NodeId> key, std::size_t keys);

}  // namespace rwne
