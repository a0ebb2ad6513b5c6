#pragma once

// A node without edges has no degree, and no walk reaches it, so those signals would always rank it last. Its
// *stand-ins*, the nearest nodes of its kind that have edges, lend it theirs.

#include "rwne/query/known_graph.h"
#include "rwne/query/neighbour_search.h"
#include "rwne/support/lazy.h"

namespace rwne {

/// Threads may ask at once.
class LoneCandidates {
 public:
  /// `linked` searches the nodes with edges, of each kind. It must outlive this, as must `graph` and `vectors`.
  LoneCandidates(const KnownGraph& graph, ConstRows vectors, const std::vector<NeighbourSearch>& linked);

  /// For each of `nodes`, the nearest lone nodes of `kind`: a few, or `least` if that is more.
  AnswerLists nearest(std::span<const NodeId> nodes, KindId kind, std::size_t least) const;
  /// Nearest first. None for a node that has edges.
  std::span<const NodeId> stand_ins(NodeId node) const;

 private:
  const KnownGraph& graph_;
  const std::vector<NeighbourSearch>& linked_;
  std::vector<std::optional<NeighbourSearch>> searches_;  // Of each kind that has lone nodes.
  std::vector<Lazy<std::vector<NodeId>>> stand_ins_;      // Of each lone node.
};

}  // namespace rwne
