#pragma once

#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// The graph as training numbers it. In community order, nodes that are near in the graph have rows that are near in
/// memory, and a rank's range of rows is a few communities. Checkpoints and exports keep the given graph's order.
class TrainingGraph {
 public:
  /// `given` must outlive this.
  TrainingGraph(const Graph& given, const Config& config);

  const Graph& given() const { return given_; }
  /// It may have no names and no sides.
  const Graph& graph() const { return order_.empty() ? given_ : ordered_; }
  /// The given graph's node at each place. Empty in file order.
  std::span<const NodeId> order() const { return order_; }
  /// The time that ordering took.
  double seconds() const { return seconds_; }

 private:
  const Graph& given_;
  std::vector<NodeId> order_;
  Graph ordered_;
  double seconds_ = 0;
};

}  // namespace rwne
