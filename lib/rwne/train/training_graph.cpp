#include "rwne/train/training_graph.h"

#include "rwne/graph/community_order.h"
#include "rwne/support/stopwatch.h"

namespace rwne {

TrainingGraph::TrainingGraph(const Graph& given, const Config& config) : given_(given) {
  if (config.node_order() != NodeOrder::kCommunity) return;
  const Stopwatch stopwatch;
  ThreadPool pool(config.thread_count());
  order_ = community_order(given);
  ordered_ = in_order(given, order_, pool);
  seconds_ = stopwatch.seconds();
}

}  // namespace rwne
