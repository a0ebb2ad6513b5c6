#pragma once

#include <cstdint>
#include <vector>

#include "rwne/graph/time/history.h"

namespace rwne {

/// Removes about `share` of the linked pairs from `graph`, and returns the removed edges. A pair goes in both
/// directions, so that none leaks through its reverse. No node loses its last way out or its last link.
/// Linked tables keep all their edges. On a weighted graph, `weights` gets theirs, and with times, `rows` gets theirs.
std::vector<Edge> hold_out_edges(Graph& graph, double share, std::int64_t seed, std::vector<float>* weights = nullptr,
                                 History* rows = nullptr);

/// Takes `graph` back to the start of `period`, though all its nodes stay. Returns the edges that are new within the
/// period, and whose ends both had an edge before.
std::vector<Edge> hold_out_period(Graph& graph, Period period);

/// `graph` with `edges` and their `rows` put back, and without its features. Without `weights`, each has the weight 1.
Graph with_edges(const Graph& graph, std::span<const Edge> edges, std::span<const float> weights = {},
                 TimedEdges rows = {});

/// Whether an edge starts or ends at each node.
std::vector<bool> nodes_with_edges(const Graph& graph);

}  // namespace rwne
