#pragma once

#include <cstdint>
#include <vector>

#include "rwne/graph/time/history.h"
#include "rwne/graph/time/order.h"

namespace rwne {

/// Removes about `share` of the edges from `graph`, which keeps no facts, and returns them. An arc of a directed graph
/// goes without its reverse, unless they go `in_pairs`. No node loses its last way out or its last link.
/// Linked tables keep all their edges. On a weighted graph, `weights` gets theirs, and with times, `rows` gets theirs.
std::vector<Edge> hold_out_edges(Graph& graph, double share, std::int64_t seed, std::vector<float>* weights = nullptr,
                                 History* rows = nullptr, bool in_pairs = false);

/// Takes `graph` back to the start of `period`, though all its nodes stay. Returns the edges that are new within the
/// period, and whose ends both had an edge before.
Facts hold_out_period(Graph& graph, Period period);

/// Removes `held`, which is the last basket of some sources, sorted. An edge goes with its only rows.
void remove_last_baskets(Graph& graph, OrderedRows held);

/// Removes the arcs of these pairs, which are sorted, with their facts and their rows.
void remove_pairs(Graph& graph, std::span<const Edge> pairs);

/// Removes the rows of the pairs that are no longer linked. `rows` gets them, and may be null.
void take_rows_without_arcs(Graph& graph, History* rows);

/// `graph` with `edges` and their `rows` put back, and without its features. Without `weights`, each has the weight 1.
Graph with_edges(const Graph& graph, std::span<const Edge> edges, std::span<const float> weights = {},
                 TimedEdges rows = {});

/// The same for a graph that keeps facts.
Graph with_facts(const Graph& graph, std::span<const Fact> facts, TimedEdges rows);

/// Whether an edge starts or ends at each node.
std::vector<bool> nodes_with_edges(const Graph& graph);

}  // namespace rwne
