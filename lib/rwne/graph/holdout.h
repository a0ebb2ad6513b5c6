#pragma once

#include <cstdint>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

/// Removes about `share` of the linked pairs from `graph`, and returns the removed edges. A pair goes in both
/// directions, so that none leaks through its reverse. No node loses its last way out or its last link.
std::vector<Edge> hold_out_edges(Graph& graph, double share, std::int64_t seed);

/// `graph` with `edges` put back, each at the weight 1.
Graph with_edges(const Graph& graph, std::span<const Edge> edges);

}  // namespace rwne
