#pragma once

#include <functional>
#include <memory>

#include "rwne/config/config.h"
#include "rwne/graph/time/history.h"
#include "rwne/sampling/walked_graph.h"

namespace rwne {

/// A view of the graph that a training was given, in a run's mapped file or in memory.
struct GivenGraph {
  /// `graph` must outlive the view, and all that is made from it.
  static GivenGraph in_memory(const Graph& graph);

  FactView edges;
  TimedEdges history;
  std::shared_ptr<const void> owner;  // Of those two.
  /// With its names and features. That may be a copy, so do not ask without need, nor keep it.
  std::function<std::shared_ptr<const Graph>()> whole;
  std::vector<NodeId> order{};  // The community order, if an earlier start of the same training has found it.
};

/// The graph as training sees it: the given arcs themselves, unless they are weighted by their age, walked both
/// ways, or put in order.
/// In community order, nodes that are near in the graph have rows that are near in memory, and a rank's range of rows
/// is a few communities. Checkpoints and exports keep the given graph's order.
struct TrainingGraph {
  static TrainingGraph of(const GivenGraph& given, const Config& config, std::size_t ranks = 1);

  WalkedGraph graph;
  std::span<const NodeId> order;      // The given graph's node at each place. Empty in file order.
  std::shared_ptr<const void> owner;  // Of those two.
  decltype(GivenGraph::whole) given;
  double seconds = 0;  // That making it took.
};

}  // namespace rwne
