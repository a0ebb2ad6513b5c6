#include "rwne/train/training_graph.h"

#include "rwne/graph/community_order.h"
#include "rwne/graph/time/history.h"
#include "rwne/plan/exchanges.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/stopwatch.h"

namespace rwne {

TrainingGraph::Parts TrainingGraph::arrange(const ArcView& given, std::optional<Graph> aged, const Config& config,
                                            std::size_t ranks) {
  struct Made {
    std::optional<Graph> changed;
    std::vector<NodeId> order;
  };
  const auto made = std::make_shared<Made>(Made{std::move(aged), {}});
  const auto arcs = [&] { return made->changed ? ArcView(*made->changed) : given; };
  if (config.node_order() == NodeOrder::kCommunity) {
    ThreadPool pool(config.thread_count());
    made->order = community_order(given, allows_local_steps(config, ranks) ? ranks : 1);
    made->changed = in_order(arcs(), made->order, pool);
  }
  return {arcs(), made->order, made};
}

TrainingGraph::TrainingGraph(const Graph& given, const Config& config)
    : load_given_([&given] { return borrowed(given); }) {
  const Stopwatch stopwatch;
  parts_ = arrange(given, weighted_by_age(given, config.walk.half_life), config, 1);
  parts_.seconds = stopwatch.seconds();
}

}  // namespace rwne
