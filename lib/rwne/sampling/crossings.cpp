#include "rwne/sampling/crossings.h"

#include "rwne/support/sorted.h"

namespace rwne {
namespace {

std::span<const Step> steps_between(StepView steps, NodeId from, NodeId to) {
  return span_with(steps.from(from), to, &Step::to);
}

Way way_of_any(std::span<const Step> steps, Random& random) { return steps[random.below(steps.size())].way; }

}  // namespace

void add_crossings(const WalkedGraph& graph, std::span<const NodeId> hits, Random random, Batch& batch) {
  Crossings& crossings = batch.crossings;
  const std::size_t count = batch.roots * crossings.per_root;
  crossings.ways.assign(count, kNoWay);
  batch.nodes.resize(batch.first_end_slot() + count);
  NodeId* askers = batch.nodes.data() + batch.first_asker_slot();
  NodeId* ends = batch.nodes.data() + batch.first_end_slot();
  for (std::size_t root = 0, next = 0; root < batch.roots; ++root) {
    const NodeId* walk = &hits[root * crossings.per_root];
    Random own = random.fork(batch.nodes[root]);
    for (std::size_t step = 0; step < crossings.per_root; ++step, ++next) {
      askers[next] = ends[next] = batch.nodes[root];
      if (walk[step] == kNoNode) continue;
      // A walk comes to a hit from its root, after a restart, or else from the hit before.
      NodeId from = batch.nodes[root];
      NodeId to = walk[step];
      if (steps_between(graph.steps, from, to).empty() && step > 0) from = walk[step - 1];
      if (own.below(2) == 1) std::swap(from, to);
      const std::span<const Step> facts = steps_between(graph.steps, from, to);
      if (facts.empty()) continue;
      crossings.ways[next] = way_of_any(facts, own);
      askers[next] = from;
      ends[next] = to;
    }
  }
}

}  // namespace rwne
