#pragma once

#include <memory>

#include "rwne/graph/steps.h"
#include "rwne/graph/time/history.h"
#include "rwne/graph/time/order.h"
#include "rwne/support/borrowed.h"

namespace rwne {

/// The edges that exist already, as recommending reads them, wherever they lie.
struct KnownGraph {
  /// `holder` keeps the names, the arcs and the lists alive. It is null where the caller does.
  KnownGraph(const Names& node_names, FactView given, Kinds node_kinds, std::span<const Edge> disliked,
             std::shared_ptr<const void> holder, std::span<const NodeId> lone_nodes = {}, TimedEdges rows = {},
             OrderedRows ordered = {});
  explicit KnownGraph(const std::shared_ptr<const Graph>& graph)
      : KnownGraph(graph->names, *graph, graph->kinds, graph->disliked, graph, graph->lone, graph->history,
                   graph->order) {}

  bool is_typed() const { return are_typed(facts.relations, facts.arcs.directed); }
  bool is_disliked(NodeId a, NodeId b) const {
    return std::binary_search(disliked_.begin(), disliked_.end(), Edge{std::min(a, b), std::max(a, b)});
  }

  const Names* names;
  FactView facts;
  ArcView arcs;  // Undirected.
  Kinds kinds;
  std::span<const NodeId> lone;  // As in Graph.
  TimedEdges history;
  OrderedRows order;

 private:
  std::span<const Edge> disliked_;
  std::shared_ptr<const void> holder_;
  std::shared_ptr<const Graph> undirected_;  // Null if the given arcs are.
};

}  // namespace rwne
