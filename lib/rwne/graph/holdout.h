#pragma once

#include <cstdint>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

/// Removes about `share` of the linked pairs from `graph`, and returns the removed edges. A pair goes in both
/// directions, so that none leaks through its reverse. No node loses its last way out or its last link.
/// Linked tables keep all their edges. On a weighted graph, `weights` gets theirs.
std::vector<Edge> hold_out_edges(Graph& graph, double share, std::int64_t seed, std::vector<float>* weights = nullptr);

/// `graph` with `edges` put back. Without `weights`, each has the weight 1.
Graph with_edges(const Graph& graph, std::span<const Edge> edges, std::span<const float> weights = {});

}  // namespace rwne
