#include "rwne/recommend/signals.h"

#include <cmath>
#include <numeric>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr std::size_t kComparedNeighbours = 32;  // Bounds the time for a hub.
constexpr std::size_t kLatestItems = 5;
constexpr float kLeastChance = 0.01F;  // Of the best candidate's. It keeps the logarithms finite.
constexpr float kLogDegreeScale = 10;  // Brings the square to the size of the other signals.
constexpr float kUsualLogItems = 3;    // Taken off, so that a product with it is 0 for an ordinary asker.

std::vector<NodeId> even_sample(std::span<const NodeId> nodes) {
  std::vector<NodeId> sample(std::min(nodes.size(), kComparedNeighbours));
  for (std::size_t i = 0; i < sample.size(); ++i) sample[i] = nodes[i * nodes.size() / sample.size()];
  return sample;
}

// The cosines of each row of `directions` to some nodes.
class CosinesTo {
 public:
  CosinesTo(std::span<const NodeId> nodes, ConstRows vectors, ConstRows directions)
      : count_(nodes.size()), cosines_(directions.rows * count_) {
    std::vector<float> room;
    if (count_ > 0) kernels::dot_products(directions, kernels::gather_directions(vectors, nodes, room), cosines_);
  }

  float mean(std::size_t row) const {
    return count_ == 0 ? 0 : std::accumulate(of(row).begin(), of(row).end(), 0.0F) / static_cast<float>(count_);
  }
  float largest(std::size_t row) const { return count_ == 0 ? 0 : std::ranges::max(of(row)); }
  // log(mean(exp(s × cosine))) / s, for s = 4 and s = 12.
  std::pair<float, float> soft_and_sharp(std::size_t row) const {
    if (count_ == 0) return {};
    float soft = 0;
    float sharp = 0;
    for (const float cosine : of(row)) {
      const float power = std::exp(4 * cosine);
      soft += power;
      sharp += power * power * power;
    }
    const auto count = static_cast<float>(count_);
    return {std::log(soft / count) / 4, std::log(sharp / count) / 12};
  }

 private:
  std::span<const float> of(std::size_t row) const { return std::span(cosines_).subspan(row * count_, count_); }

  std::size_t count_;
  std::vector<float> cosines_;
};

void add_cosines(const Asker& asker, std::span<const NodeId> chosen, const Evidence& evidence, bool wants_further,
                 std::span<Candidate> candidates) {
  std::vector<float> room;
  const ConstRows directions = kernels::gather_directions(evidence.vectors, chosen, room);
  std::vector<float> to_asker(chosen.size());
  kernels::dot_products(directions, asker.direction, to_asker);
  const CosinesTo items(even_sample(asker.items), evidence.vectors, directions);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    Signals& signals = candidates[i].signals;
    signals[kCosine] = to_asker[i];
    signals[kCosineSquared] = to_asker[i] * std::abs(to_asker[i]);
    signals[kCosineToItems] = items.mean(i);
    signals[kCosineToNearestItem] = items.largest(i);
  }
  if (!wants_further) return;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    Signals& signals = candidates[i].signals;
    std::tie(signals[kSoftCosineToItems], signals[kSharpCosineToItems]) = items.soft_and_sharp(i);
  }
  if (evidence.trends == nullptr) return;
  const std::vector<NodeId> latest_items = asker.node != kNoNode && asker.later.empty()
                                               ? evidence.trends->latest_neighbours(asker.node, kLatestItems)
                                               : even_sample(asker.node == kNoNode ? asker.items : asker.later);
  const CosinesTo latest(latest_items, evidence.vectors, directions);
  for (std::size_t i = 0; i < chosen.size(); ++i) candidates[i].signals[kCosineToLatestItems] = latest.mean(i);
}

// Adds the mean over `nodes` of the asker's cosines to their neighbours.
void add_cosines_to_neighbours(std::span<const NodeId> nodes, const Asker& asker, const Evidence& evidence,
                               Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const CosinesTo theirs(even_sample(evidence.graph.neighbours(node)), evidence.vectors, asker.direction);
    const auto [soft, sharp] = theirs.soft_and_sharp(0);
    signals[kCosineToItsNeighbours] += share * theirs.mean(0);
    signals[kSoftCosineToItsNeighbours] += share * soft;
    signals[kSharpCosineToItsNeighbours] += share * sharp;
  }
}

// What is true of the asker is the same for all its candidates, and can only change how much another signal counts.
void add_products(const Asker& asker, const Trends* trends, std::span<Candidate> candidates) {
  const float items = std::log1p(static_cast<float>(asker.items.size())) - kUsualLogItems;
  const float idle = trends == nullptr || asker.node == kNoNode ? 0 : std::log1p(trends->of(asker.node).idle);
  for (auto& [node, signals] : candidates) {
    signals[kCosineByItems] = signals[kCosine] * items;
    signals[kDampedStepsByItems] = signals[kLogDampedSteps] * items;
    signals[kDegreeByItems] = signals[kLogDegree] * items;
    signals[kTrendByItems] = signals[kLogTrend] * items;
    signals[kTrendByIdleAsker] = signals[kLogTrend] * idle;
    signals[kDegreeByIdleAsker] = signals[kLogDegree] * idle;
  }
}

}  // namespace

void add_signals_of_edges(std::span<const NodeId> nodes, ArcView graph, const ShortWalks& walks, BestChances best,
                          bool is_across, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    // A stand-in or an own item is not among the usual candidates, and so may be above the best.
    const float two = std::min(1.0F, walks.after_two(node).chance / best.two);
    const float three = std::min(1.0F, walks.after_three(node).chance / best.three);
    const float damped = std::min(1.0F, walks.after_three(node).damped / best.damped);
    signals[kLogTwoSteps] += share * std::log1p(two / kLeastChance);
    signals[kLogThreeSteps] += share * std::log1p(three / kLeastChance);
    signals[kLogDampedSteps] += share * std::log1p(damped / kLeastChance);
    signals[kRootOfSteps] += share * std::sqrt(is_across ? three : two);
  }
  add_signals_of_degrees(nodes, graph, signals);
}

void add_signals_of_degrees(std::span<const NodeId> nodes, ArcView graph, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const float log_degree = std::log1p(static_cast<float>(graph.degree(node)));
    signals[kLogDegree] += share * log_degree;
    signals[kLogDegreeSquared] += share * (log_degree * log_degree / kLogDegreeScale);
  }
}

void add_signals_of_times(std::span<const NodeId> nodes, const Trends& trends, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const Trends::Counts& counts = trends.of(node);
    signals[kLogQuickTrend] += share * std::log1p(counts.quick);
    signals[kLogTrend] += share * std::log1p(counts.trend);
    signals[kLogSlowTrend] += share * std::log1p(counts.slow);
    signals[kLogActive] += share * std::log1p(counts.active);
    signals[kLogLastWeek] += share * std::log1p(counts.last_week);
    signals[kLogAge] += share * std::log1p(counts.age);
    signals[kLogIdle] += share * std::log1p(counts.idle);
  }
}

Signals only_those(unsigned traits, Signals weights) {
  for (const SignalFacts& facts : kSignalTable) {
    if ((facts.traits & traits) == 0) weights[facts.signal] = 0;
  }
  return weights;
}

Signals without(unsigned traits, Signals weights) {
  for (const SignalFacts& facts : kSignalTable) {
    if ((facts.traits & traits) != 0) weights[facts.signal] = 0;
  }
  return weights;
}

float Candidate::score(const Signals& weights) const {
  // The plain signals are summed one by one, so that a stored ranking gives the scores that it always gave.
  const float plain = std::inner_product(signals.begin(), &signals[kPredictedNext], weights.begin(), 0.0F);
  return plain + kernels::dot(std::span(signals).subspan(kPredictedNext), std::span(weights).subspan(kPredictedNext));
}

BestChances::BestChances(const ShortWalks& walks, std::span<const NodeId> nodes) {
  for (const NodeId node : nodes) {
    two = std::max(two, walks.after_two(node).chance);
    three = std::max(three, walks.after_three(node).chance);
    damped = std::max(damped, walks.after_three(node).damped);
  }
}

std::vector<Candidate> describe_candidates(const Asker& asker, std::span<const NodeId> chosen, const Evidence& evidence,
                                           const ShortWalks& walks, BestChances best, bool is_across,
                                           bool wants_further) {
  std::vector<Candidate> candidates(chosen.size());
  if (chosen.empty()) return candidates;
  for (std::size_t i = 0; i < chosen.size(); ++i) candidates[i].node = chosen[i];
  add_cosines(asker, chosen, evidence, wants_further, candidates);
  for (auto& [candidate, signals] : candidates) {
    std::span<const NodeId> lenders = evidence.stand_ins(candidate);
    if (lenders.empty()) lenders = std::span(&candidate, 1);
    add_signals_of_edges(lenders, evidence.graph, walks, best, is_across, signals);
    if (wants_further) add_cosines_to_neighbours(lenders, asker, evidence, signals);
    if (wants_further && evidence.trends != nullptr) add_signals_of_times(lenders, *evidence.trends, signals);
  }
  if (wants_further) add_products(asker, evidence.trends, candidates);
  return candidates;
}

}  // namespace rwne
