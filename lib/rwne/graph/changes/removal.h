#pragma once

// Taking rows, pairs and nodes out of a graph for good.

#include "rwne/graph/graph.h"

namespace rwne {

/// Removes the marked rows of graph.history and of graph.order, with their weight. An edge goes with its last row.
void remove_rows(Graph& graph, const std::vector<bool>& of_history, const std::vector<bool>& of_order);

/// Removes all that the graph knows of these pairs: arcs, facts, rows and dislikes.
void remove_all_of_pairs(Graph& graph, std::vector<Edge> pairs);

/// Visits the ends of each edge, fact and dislike.
template <typename Visit>
void for_each_pair(const Graph& graph, const Visit& visit) {
  graph.for_each_edge([&](Edge edge, float /*weight*/) { visit(edge); });
  for (const Fact& fact : graph.facts) visit(Edge{fact.source, fact.target});
  std::ranges::for_each(graph.disliked, visit);
  std::ranges::for_each(graph.dislike_history, visit, &TimedEdge::ends);
}

/// Whether each node is such an end.
std::vector<bool> nodes_in_rows(const Graph& graph);

/// Removes the marked nodes, which are no such ends, with their features. The others keep their order.
void remove_nodes(Graph& graph, const std::vector<bool>& goes);

}  // namespace rwne
