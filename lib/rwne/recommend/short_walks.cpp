#include "rwne/recommend/short_walks.h"

#include <cmath>

#include "rwne/search/answer.h"

namespace rwne {
namespace {

// These bound a step to a fraction of a millisecond. The arcs that they leave out carry the least.
constexpr std::size_t kArcsPerStep = 20'000;
constexpr std::size_t kNodesPerStep = 600;
constexpr std::size_t kArcsPerNode = kArcsPerStep / 8;  // One hub must not use up a step.

}  // namespace

ShortWalks::ShortWalks(ArcView graph, std::span<const float> strengths) : graph_(graph), strengths_(strengths) {
  for (Step& step : steps_) step.arrivals.resize(graph.nodes());
}

// Past `most_arcs`, it follows an even sample of the node's arcs.
void ShortWalks::spread(NodeId node, Arrival mass, std::size_t most_arcs, Step& to) const {
  const std::size_t stride = graph_.degree(node) / most_arcs + 1;
  const float per_weight = 1 / strengths_[node];
  std::size_t count = to.reached.size();
  to.reached.resize(count + graph_.degree(node) / stride + 1);
  for (std::uint64_t arc = graph_.offsets[node]; arc < graph_.offsets[node + 1]; arc += stride) {
    Arrival& arrival = to.arrivals[graph_.targets[arc]];
    // Each target is listed, and stays only if it is new. A branch here would often be guessed wrong.
    to.reached[count] = graph_.targets[arc];
    count += arrival.chance == 0 ? 1 : 0;
    const float share = graph_.weight(arc) * per_weight;
    arrival.chance += std::max(mass.chance * share, kTinyChance);
    arrival.damped += mass.damped * share;
  }
  to.reached.resize(count);
}

void ShortWalks::take_step(const Step& from, NodeId start, Step& to) const {
  std::vector<Answer> by_mass_per_arc;
  for (const NodeId node : from.reached) {
    if (node != start)
      by_mass_per_arc.push_back({node, from.arrivals[node].chance / static_cast<float>(graph_.degree(node))});
  }
  keep_best(by_mass_per_arc, kNodesPerStep);
  std::size_t left = kArcsPerStep;
  for (std::size_t i = 0; i < by_mass_per_arc.size() && left > 0; ++i) {
    const NodeId node = by_mass_per_arc[i].other;
    spread(node, from.arrivals[node], kArcsPerNode, to);
    left -= std::min({left, graph_.degree(node), kArcsPerNode});
  }
}

void ShortWalks::clear() {
  for (Step& step : steps_) {
    for (const NodeId reached : step.reached) step.arrivals[reached] = {};
    step.reached.clear();
  }
}

void ShortWalks::go_on(NodeId start, std::size_t steps) {
  for (const NodeId neighbour : steps_[0].reached)
    steps_[0].arrivals[neighbour].damped *= std::sqrt(static_cast<float>(graph_.degree(neighbour)));
  for (std::size_t step = 1; step < steps; ++step) take_step(steps_[step - 1], start, steps_[step]);
}

void ShortWalks::start_from(NodeId node, std::size_t steps) {
  clear();
  if (graph_.degree(node) == 0) return;
  spread(node, {1, 1}, kArcsPerStep, steps_[0]);
  go_on(node, steps);
}

void ShortWalks::start_from_items(std::span<const NodeId> items, NodeId node) {
  clear();
  const float of_node = node != kNoNode && graph_.degree(node) > 0 ? 0.5F : 0;
  if (of_node > 0) spread(node, {of_node, of_node}, kArcsPerStep, steps_[0]);
  const float share = (1 - of_node) / static_cast<float>(items.size());
  for (const NodeId item : items) {
    if (graph_.degree(item) == 0) continue;
    Arrival& arrival = steps_[0].arrivals[item];
    if (arrival.chance == 0) steps_[0].reached.push_back(item);
    arrival = {arrival.chance + share, arrival.damped + share};
  }
  go_on(node, steps_.size());
}

}  // namespace rwne
