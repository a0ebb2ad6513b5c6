#include "rwne/recommend/short_walks.h"

#include <bit>
#include <cmath>

#include "rwne/search/score_bins.h"
#include "rwne/support/matrix.h"

namespace rwne {
namespace {

constexpr std::size_t kArcsOfAsker = 20'000;
constexpr std::size_t kArcsToReachNode = 10;  // Finding a node's arcs costs as much as following so many.
constexpr float kNegligibleShare = 0.0125F;   // Of what the best arc of a step carries.

// The processor itself follows a longer row.
void prefetch_arcs(const ArcView& graph, NodeId node) {
  constexpr std::uint64_t kArcsInLine = 16;
  constexpr std::uint64_t kMostLines = 8;
  const std::uint64_t first = graph.offsets[node];
  const std::uint64_t last = std::min(graph.offsets[node + 1] - 1, first + kMostLines * kArcsInLine);
  for (std::uint64_t arc = first; arc < last + kArcsInLine; arc += kArcsInLine) {
    __builtin_prefetch(&graph.targets[std::min(arc, last)]);
    if (graph.weighted()) __builtin_prefetch(&graph.weights[std::min(arc, last)]);
    asm volatile("");  // GCC drops a loop that only prefetches.
  }
}

}  // namespace

ShortWalks::ShortWalks(ArcView graph, std::span<const float> strengths, bool has_two_sides)
    : graph_(graph), strengths_(strengths), has_two_sides_(has_two_sides) {
  for (Step& step : steps_) resize_on_huge_pages(step.arrivals, graph.nodes());
}

// Past `most_arcs`, it follows evenly spaced runs of the node's arcs.
inline void ShortWalks::spread(NodeId node, Arrival mass, std::size_t most_arcs, Step& to) const {
  constexpr std::size_t kRun = 64;
  const std::size_t degree = graph_.degree(node);
  const std::size_t spacing = degree <= most_arcs ? kRun : degree / (most_arcs / kRun) + 1;
  if (to.reached.size() <= to.count + std::min(degree, most_arcs)) to.reached.resize(2 * (to.count + most_arcs) + 1);
  const NodeId* targets = graph_.neighbours(node).data();
  Arrival* arrivals = to.arrivals.data();
  NodeId* next = to.reached.data() + to.count;
  const float* weights = graph_.weighted() ? &graph_.weights[graph_.offsets[node]] : nullptr;
  const float per_weight = 1 / strengths_[node];
  for (std::size_t first = 0; first < degree; first += spacing) {
    // The new targets are listed afterwards. A branch would often be guessed wrong, and a store whose place depends on
    // the arrival would hold up the next load.
    std::uint64_t are_new = 0;
    std::uint64_t bit = 1;
    for (std::size_t i = first, end = std::min(degree, first + kRun); i < end; ++i, bit <<= 1) {
      Arrival& arrival = arrivals[targets[i]];
      const float share = weights != nullptr ? weights[i] * per_weight : per_weight;
      are_new |= std::bit_cast<std::uint32_t>(arrival.chance) == 0 ? bit : 0;
      arrival = {arrival.chance + std::max(mass.chance * share, kTinyChance), arrival.damped + mass.damped * share};
    }
    for (; are_new != 0; are_new &= are_new - 1) *next++ = targets[first + std::countr_zero(are_new)];
  }
  to.count = static_cast<std::size_t>(next - to.reached.data());
}

void ShortWalks::take_step(const Step& from, NodeId start, Budget budget, Step& to) {
  constexpr std::size_t kAhead = 6;
  std::vector<Answer>& by_mass_per_arc = ranked_;
  by_mass_per_arc.resize(from.count);
  for (const NodeId node : from.nodes()) __builtin_prefetch(&graph_.offsets[node]);
  std::size_t count = 0;
  float most = 0;
  for (const NodeId node : from.nodes()) {
    if (node == start) continue;
    const std::size_t degree = graph_.degree(node);
    by_mass_per_arc[count] = {node, from.arrivals[node].chance / static_cast<float>(degree)};
    most = std::max(most, degree > 1 ? by_mass_per_arc[count].score : 0);  // A single arc only leads back.
    ++count;
  }
  by_mass_per_arc.resize(count);
  if (count == 0) return;
  const float least = std::min(budget.small_mass, kNegligibleShare * most);
  std::erase_if(by_mass_per_arc, [=](Answer answer) { return answer.score < least; });
  const auto cost_of = [&](NodeId node) {
    return std::min(graph_.degree(node), budget.arcs_per_node) + kArcsToReachNode;
  };
  std::size_t left = budget.arcs;
  ScoreBins bins(by_mass_per_arc);
  for (const Answer answer : by_mass_per_arc) bins.add(answer, cost_of(answer.other));
  bins.keep_heaviest(by_mass_per_arc, left);
  for (const Answer answer : by_mass_per_arc) __builtin_prefetch(&strengths_[answer.other]);
  for (std::size_t i = 0, fetched = 0; i < by_mass_per_arc.size() && left > 0; ++i) {
    for (; fetched < std::min(i + kAhead, by_mass_per_arc.size()); ++fetched)
      prefetch_arcs(graph_, by_mass_per_arc[fetched].other);
    const NodeId node = by_mass_per_arc[i].other;
    spread(node, from.arrivals[node], budget.arcs_per_node, to);
    left -= std::min(left, cost_of(node));
  }
}

void ShortWalks::clear() {
  for (Step& step : steps_) {
    for (const NodeId reached : step.nodes()) step.arrivals[reached] = {};
    step.count = 0;
  }
}

void ShortWalks::go_on(NodeId start, std::size_t steps) {
  for (const NodeId neighbour : steps_[0].nodes())
    steps_[0].arrivals[neighbour].damped *= std::sqrt(static_cast<float>(graph_.degree(neighbour)));
  // On two sides, the usual candidates are three steps away, so the second mostly finds where the third starts.
  const Budget second = has_two_sides_ ? Budget{8000, 512, 1e-3F} : Budget{20'000, 2560, 1e-5F};
  if (steps > 1) take_step(steps_[0], start, second, steps_[1]);
  if (steps > 2) take_step(steps_[1], start, {20'000, 512, 1e-5F}, steps_[2]);
}

void ShortWalks::start_from(NodeId node, std::size_t steps) {
  clear();
  if (graph_.degree(node) == 0) return;
  spread(node, {1, 1}, kArcsOfAsker, steps_[0]);
  go_on(node, steps);
}

void ShortWalks::start_from_items(std::span<const NodeId> items, NodeId node) {
  clear();
  const float of_node = node != kNoNode && graph_.degree(node) > 0 ? 0.5F : 0;
  if (of_node > 0) spread(node, {of_node, of_node}, kArcsOfAsker, steps_[0]);
  const float share = (1 - of_node) / static_cast<float>(items.size());
  Step& first = steps_[0];
  first.reached.resize(std::max(first.reached.size(), first.count + items.size()));
  for (const NodeId item : items) {
    if (graph_.degree(item) == 0) continue;
    Arrival& arrival = first.arrivals[item];
    if (arrival.chance == 0) first.reached[first.count++] = item;
    arrival = {arrival.chance + share, arrival.damped + share};
  }
  go_on(node, steps_.size());
}

}  // namespace rwne
