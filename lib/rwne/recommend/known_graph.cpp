#include "rwne/recommend/known_graph.h"

#include "rwne/graph/builder.h"

namespace rwne {

KnownGraph::KnownGraph(const Names& node_names, ArcView given, Kinds node_kinds, std::span<const Edge> disliked,
                       std::shared_ptr<const void> holder, std::span<const NodeId> lone_nodes, TimedEdges rows)
    : names(&node_names),
      arcs(given),
      kinds(std::move(node_kinds)),
      lone(lone_nodes),
      history(rows),
      disliked_(disliked),
      holder_(std::move(holder)) {
  if (!given.directed) return;
  GraphBuilder builder(false);
  builder.names() = node_names;
  for (NodeId node = 0; node < given.nodes(); ++node) {
    for (std::uint64_t arc = given.offsets[node]; arc < given.offsets[node + 1]; ++arc)
      builder.add_edge(Edge{node, given.targets[arc]}, given.weight(arc), Direction::kUndirected);
  }
  undirected_ = std::make_shared<const Graph>(builder.build());
  arcs = *undirected_;
}

}  // namespace rwne
