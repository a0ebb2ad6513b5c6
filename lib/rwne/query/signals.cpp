#include "rwne/query/signals.h"

#include <cmath>
#include <numeric>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr std::size_t kComparedNeighbours = 32;  // Bounds the time for a hub.
constexpr float kLeastChance = 0.01F;            // Of the best candidate's. It keeps the logarithms finite.
constexpr float kLogDegreeScale = 10;            // Brings the square to the size of the other signals.

// The node, and then an even sample of its neighbours.
std::vector<NodeId> with_some_neighbours(NodeId node, ArcView graph) {
  const std::span<const NodeId> neighbours = graph.neighbours(node);
  const std::size_t count = std::min(neighbours.size(), kComparedNeighbours);
  std::vector<NodeId> nodes{node};
  for (std::size_t i = 0; i < count; ++i) nodes.push_back(neighbours[i * neighbours.size() / count]);
  return nodes;
}

void add_cosines(NodeId node, std::span<const NodeId> chosen, ArcView graph, ConstRows vectors,
                 std::span<Candidate> candidates) {
  std::vector<float> own_room;
  std::vector<float> their_room;
  const ConstRows own = kernels::gather_directions(vectors, with_some_neighbours(node, graph), own_room);
  std::vector<float> cosines(chosen.size() * own.rows);
  kernels::dot_products(kernels::gather_directions(vectors, chosen, their_room), own, cosines);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const float to_node = cosines[i * own.rows];
    const std::span<const float> to_neighbours = std::span(cosines).subspan(i * own.rows + 1, own.rows - 1);
    Signals& signals = candidates[i].signals;
    signals[kCosine] = to_node;
    signals[kCosineSquared] = to_node * std::abs(to_node);
    if (to_neighbours.empty()) continue;
    const float sum = std::accumulate(to_neighbours.begin(), to_neighbours.end(), 0.0F);
    signals[kCosineToNeighbours] = sum / static_cast<float>(to_neighbours.size());
    signals[kCosineToNearestNeighbour] = *std::max_element(to_neighbours.begin(), to_neighbours.end());
  }
}

void add_degrees(ArcView graph, std::span<Candidate> candidates) {
  for (auto& [node, signals] : candidates) {
    signals[kLogDegree] = std::log1p(static_cast<float>(graph.degree(node)));
    signals[kLogDegreeSquared] = signals[kLogDegree] * signals[kLogDegree] / kLogDegreeScale;
  }
}

void add_chances(const ShortWalks& walks, bool has_two_sides, std::span<Candidate> candidates) {
  float best_two = ShortWalks::kTinyChance;
  float best_three = ShortWalks::kTinyChance;
  float best_damped = ShortWalks::kTinyChance;
  for (const Candidate& candidate : candidates) {
    best_two = std::max(best_two, walks.after_two(candidate.node).chance);
    best_three = std::max(best_three, walks.after_three(candidate.node).chance);
    best_damped = std::max(best_damped, walks.after_three(candidate.node).damped);
  }
  for (auto& [node, signals] : candidates) {
    const float two = walks.after_two(node).chance / best_two;
    const float three = walks.after_three(node).chance / best_three;
    const float damped = walks.after_three(node).damped / best_damped;
    signals[kLogTwoSteps] = std::log1p(two / kLeastChance);
    signals[kLogThreeSteps] = std::log1p(three / kLeastChance);
    signals[kLogDampedSteps] = std::log1p(damped / kLeastChance);
    signals[kRootOfSteps] = std::sqrt(has_two_sides ? three : two);
  }
}

}  // namespace

float Candidate::score(const Signals& weights) const {
  return std::inner_product(signals.begin(), signals.end(), weights.begin(), 0.0F);
}

std::vector<Candidate> describe_candidates(NodeId node, std::span<const NodeId> chosen, ArcView graph,
                                           bool has_two_sides, ConstRows vectors, const ShortWalks& walks) {
  std::vector<Candidate> candidates(chosen.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) candidates[i].node = chosen[i];
  add_cosines(node, chosen, graph, vectors, candidates);
  add_degrees(graph, candidates);
  add_chances(walks, has_two_sides, candidates);
  return candidates;
}

}  // namespace rwne
