#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/sampling/walked_graph.h"

namespace rwne {

/// The graph as training sees it. With times, its edges are weighted by their age.
/// In community order, nodes that are near in the graph have rows that are near in
/// memory, and a rank's range of rows is a few communities. Checkpoints and exports keep the given graph's order.
class TrainingGraph {
 public:
  using LoadGraph = std::function<std::shared_ptr<const Graph>()>;
  struct Parts {
    WalkedGraph graph;
    std::span<const NodeId> order;
    std::shared_ptr<const void> owner;  // Of those two.
    double seconds = 0;
  };
  /// `aged` is weighted_by_age() of the `given` arcs, which must outlive the result.
  static Parts arrange(const ArcView& given, std::optional<Graph> aged, const Config& config, std::size_t ranks);

  /// For a process alone. `given` must outlive this.
  TrainingGraph(const Graph& given, const Config& config);
  TrainingGraph(Parts parts, LoadGraph load_given) : parts_(std::move(parts)), load_given_(std::move(load_given)) {}

  /// A rank of a group gets a copy of the whole graph, so it should not ask without need, nor keep it.
  std::shared_ptr<const Graph> given() const { return load_given_(); }
  const WalkedGraph& graph() const { return parts_.graph; }
  /// The given graph's node at each place. Empty in file order.
  std::span<const NodeId> order() const { return parts_.order; }
  /// The time that making it took.
  double seconds() const { return parts_.seconds; }

 private:
  Parts parts_;
  LoadGraph load_given_;
};

}  // namespace rwne
