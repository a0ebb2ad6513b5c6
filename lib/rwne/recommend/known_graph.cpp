#include "rwne/recommend/known_graph.h"

#include "rwne/graph/builder.h"

namespace rwne {

KnownGraph::KnownGraph(const Names& node_names, FactView given, Kinds node_kinds, std::span<const Edge> disliked,
                       std::shared_ptr<const void> holder, std::span<const NodeId> lone_nodes, TimedEdges rows,
                       OrderedRows ordered)
    : names(&node_names),
      facts(std::move(given)),
      arcs(facts.arcs),
      kinds(std::move(node_kinds)),
      lone(lone_nodes),
      history(rows),
      order(ordered),
      disliked_(disliked),
      holder_(std::move(holder)) {
  if (!arcs.directed) return;
  undirected_ = std::make_shared<const Graph>(undirected(arcs));
  arcs = *undirected_;
}

}  // namespace rwne
