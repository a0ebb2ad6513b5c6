#include "rwne/train/training_graph.h"

#include "rwne/graph/builder.h"
#include "rwne/graph/community_order.h"
#include "rwne/plan/exchanges.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/stopwatch.h"

namespace rwne {

GivenGraph GivenGraph::in_memory(const Graph& graph) {
  return {graph, graph.history, nullptr, [&graph] { return borrowed(graph); }};
}

TrainingGraph TrainingGraph::of(const GivenGraph& given, const Config& config, std::size_t ranks) {
  struct Made {
    std::shared_ptr<const void> given;
    std::vector<float> aged_weights;
    std::vector<NodeId> order;
    Graph ordered;
    Graph both_ways{};
    Steps steps{};
  };
  const Stopwatch stopwatch;
  const auto made = std::make_shared<Made>(Made{given.owner, {}, {}, {}});
  ArcView arcs = given.edges.arcs;
  ArcView links = arcs;  // Without their ages.
  if (!given.history.empty() && config.walk.half_life > 0) {
    made->aged_weights = weights_by_age(arcs, last_times(arcs, given.history), config.walk.half_life);
    arcs.weights = made->aged_weights;
  }
  if (arcs.directed && config.walk.both_ways == true) {
    links = arcs = made->both_ways = undirected(arcs);
    made->aged_weights = std::vector<float>();
  }
  if (config.node_order() == NodeOrder::kCommunity) {
    ThreadPool pool(config.thread_count());
    made->order =
        given.order.empty() ? community_order(links, allows_local_steps(config, ranks) ? ranks : 1) : given.order;
    made->ordered = in_order(arcs, made->order, pool);
    made->aged_weights = std::vector<float>();
    made->both_ways = {};
    arcs = made->ordered;
  }
  WalkedGraph walked = arcs;
  if (config.trains_relations()) {
    made->steps = Steps::by_end(given.edges, places_in(made->order));
    walked.steps = made->steps.view();
  }
  return {walked, made->order, made, given.whole, stopwatch.seconds()};
}

}  // namespace rwne
