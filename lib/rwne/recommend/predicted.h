#pragma once

#include "rwne/graph/vectors.h"
#include "rwne/recommend/typed_graph.h"

namespace rwne {

/// The predictor of some vectors, for a graph that may have other nodes and relations than they were trained on.
class Predicted {
 public:
  /// `vectors` must outlive this, and may have no predictor.
  Predicted(const Vectors& vectors, const Names& nodes, bool nodes_are_rows, const Relations& relations);

  /// What margin() takes for this question. Empty if nothing is predicted for it.
  std::vector<float> asking(NodeId node, Way way) const;
  /// Nothing for a node without a vector.
  std::optional<float> margin(std::span<const float> asking, NodeId end) const;

 private:
  NodeId row_of(NodeId node) const { return rows_.empty() ? node : rows_[node]; }

  const Predictor* predictor_;
  std::vector<NodeId> rows_;  // Of each node; empty if those are the same.
  std::vector<std::optional<RelationId>> trained_relations_;
};

}  // namespace rwne
