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

// The largest chances among the candidates.
struct BestChances {
  float two = ShortWalks::kTinyChance;
  float three = ShortWalks::kTinyChance;
  float damped = ShortWalks::kTinyChance;
};

BestChances best_chances(const ShortWalks& walks, std::span<const NodeId> nodes) {
  BestChances best;
  for (const NodeId node : nodes) {
    best.two = std::max(best.two, walks.after_two(node).chance);
    best.three = std::max(best.three, walks.after_three(node).chance);
    best.damped = std::max(best.damped, walks.after_three(node).damped);
  }
  return best;
}

// Adds the mean over `nodes` of the signals that edges give.
void add_signals_of_edges(std::span<const NodeId> nodes, ArcView graph, const ShortWalks& walks, BestChances best,
                          bool has_two_sides, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const float log_degree = std::log1p(static_cast<float>(graph.degree(node)));
    // A stand-in is no candidate, and so may be above the best.
    const float two = std::min(1.0F, walks.after_two(node).chance / best.two);
    const float three = std::min(1.0F, walks.after_three(node).chance / best.three);
    const float damped = std::min(1.0F, walks.after_three(node).damped / best.damped);
    signals[kLogDegree] += share * log_degree;
    signals[kLogDegreeSquared] += share * (log_degree * log_degree / kLogDegreeScale);
    signals[kLogTwoSteps] += share * std::log1p(two / kLeastChance);
    signals[kLogThreeSteps] += share * std::log1p(three / kLeastChance);
    signals[kLogDampedSteps] += share * std::log1p(damped / kLeastChance);
    signals[kRootOfSteps] += share * std::sqrt(has_two_sides ? three : two);
  }
}

}  // namespace

float Candidate::score(const Signals& weights) const {
  return std::inner_product(signals.begin(), signals.end(), weights.begin(), 0.0F);
}

std::vector<Candidate> describe_candidates(NodeId node, std::span<const NodeId> chosen, ArcView graph,
                                           bool has_two_sides, ConstRows vectors, const ShortWalks& walks,
                                           const StandIns& stand_ins) {
  std::vector<Candidate> candidates(chosen.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) candidates[i].node = chosen[i];
  add_cosines(node, chosen, graph, vectors, candidates);
  const BestChances best = best_chances(walks, chosen);
  for (auto& [candidate, signals] : candidates) {
    std::span<const NodeId> lenders = stand_ins ? stand_ins(candidate) : std::span<const NodeId>();
    if (lenders.empty()) lenders = std::span(&candidate, 1);
    add_signals_of_edges(lenders, graph, walks, best, has_two_sides, signals);
  }
  return candidates;
}

}  // namespace rwne
