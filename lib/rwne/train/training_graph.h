#pragma once

#include <optional>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// The graph as training sees it. With times, its edges are weighted by their age.
/// In community order, nodes that are near in the graph have rows that are near in
/// memory, and a rank's range of rows is a few communities. Checkpoints and exports keep the given graph's order.
class TrainingGraph {
 public:
  /// `given` must outlive this.
  TrainingGraph(const Graph& given, const Config& config, std::size_t ranks = 1);

  const Graph& given() const { return given_; }
  /// It may have no names and no sides.
  const Graph& graph() const { return changed_ ? *changed_ : given_; }
  /// The given graph's node at each place. Empty in file order.
  std::span<const NodeId> order() const { return order_; }
  /// The time that making it took.
  double seconds() const { return seconds_; }

 private:
  const Graph& given_;
  std::vector<NodeId> order_;
  std::optional<Graph> changed_;
  double seconds_ = 0;
};

}  // namespace rwne
