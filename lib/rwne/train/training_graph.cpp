#include "rwne/train/training_graph.h"

#include "rwne/graph/community_order.h"
#include "rwne/graph/history.h"
#include "rwne/plan/exchanges.h"
#include "rwne/support/stopwatch.h"

namespace rwne {

TrainingGraph::TrainingGraph(const Graph& given, const Config& config, std::size_t ranks) : given_(given) {
  const Stopwatch stopwatch;
  changed_ = weighted_by_age(given, config.walk.half_life);
  if (config.node_order() == NodeOrder::kCommunity) {
    ThreadPool pool(config.thread_count());
    order_ = community_order(given, allows_local_steps(config, ranks) ? ranks : 1);
    changed_ = in_order(graph(), order_, pool);
  }
  seconds_ = stopwatch.seconds();
}

}  // namespace rwne
