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

// Quicker than std::log1p, whose care for tiny values no signal needs.
float log_of_one_plus(float value) { return std::log(1 + value); }

std::vector<NodeId> even_sample(std::span<const NodeId> nodes) {
  if (nodes.size() <= kComparedNeighbours) return {nodes.begin(), nodes.end()};
  std::vector<NodeId> sample(kComparedNeighbours);
  for (std::size_t i = 0; i < kComparedNeighbours; ++i) sample[i] = nodes[i * nodes.size() / kComparedNeighbours];
  return sample;
}

// Of the cosines of some candidates to some nodes, for each candidate.
struct CosineMeans {
  // `cosines` is [nodes, candidates], and is overwritten.
  CosineMeans(Rows cosines, bool wants_powers)
      : mean(cosines.columns), largest(cosines.columns), soft(cosines.columns), sharp(cosines.columns) {
    if (cosines.rows == 0) return;
    const float share = 1 / static_cast<float>(cosines.rows);
    std::ranges::copy(cosines.row(0), largest.begin());
    for (std::size_t row = 0; row < cosines.rows; ++row) {
      for (std::size_t i = 0; i < cosines.columns; ++i) {
        mean[i] += share * cosines[row][i];
        largest[i] = std::max(largest[i], cosines[row][i]);
      }
    }
    if (!wants_powers) return;
    kernels::take_exponentials(cosines.values(), 4);
    for (std::size_t row = 0; row < cosines.rows; ++row) {
      for (std::size_t i = 0; i < cosines.columns; ++i) {
        soft[i] += share * cosines[row][i];
        sharp[i] += share * cosines[row][i] * cosines[row][i] * cosines[row][i];
      }
    }
    kernels::take_logarithms(soft);
    kernels::take_logarithms(sharp);
    for (float& value : soft) value /= 4;
    for (float& value : sharp) value /= 12;
  }

  std::vector<float> mean, largest;
  std::vector<float> soft, sharp;  // log(mean(exp(s × cosine))) / s, for s = 4 and s = 12.
};

std::vector<NodeId> latest_items_of(const Asker& asker, const Trends& trends) {
  if (asker.node != kNoNode && asker.later.empty()) return trends.latest_neighbours(asker.node, kLatestItems);
  return even_sample(asker.node == kNoNode ? asker.items : asker.later);
}

// One product gives the cosines to the asker, to its items and to its latest ones.
void add_cosines(const Asker& asker, std::span<const NodeId> chosen, const Evidence& evidence, bool wants_further,
                 std::span<Candidate> candidates) {
  std::vector<NodeId> compared = even_sample(asker.items);
  const std::size_t item_count = compared.size();
  if (wants_further && evidence.trends != nullptr)
    std::ranges::copy(latest_items_of(asker, *evidence.trends), std::back_inserter(compared));
  thread_local Matrix directions;  // Unlike a vector's, its rows lie on whole lines of the cache.
  thread_local std::vector<float> room;
  if (directions.columns() != evidence.vectors.columns)
    directions = Matrix(2 * kComparedNeighbours + 1, evidence.vectors.columns);
  std::ranges::copy(asker.direction.values(), directions[0]);
  std::ranges::copy(kernels::gather_directions(evidence.vectors, compared, room).values(), directions[1]);
  room.resize((compared.size() + 1) * chosen.size());
  const Rows cosines{room.data(), compared.size() + 1, chosen.size()};
  kernels::cosines(directions.view().slice(0, cosines.rows), evidence.vectors, chosen, room);
  const CosineMeans items(cosines.slice(1, item_count + 1), wants_further);
  const CosineMeans latest(cosines.slice(item_count + 1, cosines.rows), false);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    Signals& signals = candidates[i].signals;
    signals[kCosine] = cosines[0][i];
    signals[kCosineSquared] = cosines[0][i] * std::abs(cosines[0][i]);
    signals[kCosineToItems] = items.mean[i];
    signals[kCosineToNearestItem] = items.largest[i];
    signals[kSoftCosineToItems] = items.soft[i];
    signals[kSharpCosineToItems] = items.sharp[i];
    signals[kCosineToLatestItems] = latest.mean[i];
  }
}

// What is true of the asker is the same for all its candidates, and can only change how much another signal counts.
void add_products(const Asker& asker, const Trends* trends, std::span<Candidate> candidates) {
  const float items = log_of_one_plus(static_cast<float>(asker.items.size())) - kUsualLogItems;
  const float idle = trends == nullptr || asker.node == kNoNode ? 0 : log_of_one_plus(trends->of(asker.node).idle);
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
    signals[kLogTwoSteps] += share * log_of_one_plus(two / kLeastChance);
    signals[kLogThreeSteps] += share * log_of_one_plus(three / kLeastChance);
    signals[kLogDampedSteps] += share * log_of_one_plus(damped / kLeastChance);
    signals[kRootOfSteps] += share * std::sqrt(is_across ? three : two);
  }
  add_signals_of_degrees(nodes, graph, signals);
}

void add_signals_of_degrees(std::span<const NodeId> nodes, ArcView graph, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const float log_degree = log_of_one_plus(static_cast<float>(graph.degree(node)));
    signals[kLogDegree] += share * log_degree;
    signals[kLogDegreeSquared] += share * (log_degree * log_degree / kLogDegreeScale);
  }
}

void add_signals_of_times(std::span<const NodeId> nodes, const Trends& trends, Signals& signals) {
  const float share = 1 / static_cast<float>(nodes.size());
  for (const NodeId node : nodes) {
    const Trends::Counts& counts = trends.of(node);
    signals[kLogQuickTrend] += share * log_of_one_plus(counts.quick);
    signals[kLogTrend] += share * log_of_one_plus(counts.trend);
    signals[kLogSlowTrend] += share * log_of_one_plus(counts.slow);
    signals[kLogActive] += share * log_of_one_plus(counts.active);
    signals[kLogLastWeek] += share * log_of_one_plus(counts.last_week);
    signals[kLogAge] += share * log_of_one_plus(counts.age);
    signals[kLogIdle] += share * log_of_one_plus(counts.idle);
  }
}

void add_cosines_to_neighbours(const Asker& asker, const Evidence& evidence, std::span<Candidate> candidates) {
  std::vector<NodeId> samples;  // One after another, for each lender of each candidate.
  for (const Candidate& candidate : candidates) {
    for (const NodeId lender : evidence.lenders_of(candidate.node))
      std::ranges::copy(even_sample(evidence.graph.neighbours(lender)), std::back_inserter(samples));
  }
  std::vector<float> cosines(samples.size());
  kernels::cosines(asker.direction, evidence.vectors, samples, cosines);
  std::vector<float> powers = cosines;
  kernels::take_exponentials(powers, 4);
  std::size_t next = 0;
  for (auto& [candidate, signals] : candidates) {
    const std::span<const NodeId> lenders = evidence.lenders_of(candidate);
    const float share = 1 / static_cast<float>(lenders.size());
    for (const NodeId lender : lenders) {
      const std::size_t count = std::min(evidence.graph.degree(lender), kComparedNeighbours);
      if (count == 0) continue;
      float sum = 0, soft = 0, sharp = 0;
      for (const std::size_t end = next + count; next < end; ++next) {
        sum += cosines[next];
        soft += powers[next];
        sharp += powers[next] * powers[next] * powers[next];
      }
      const float each = 1 / static_cast<float>(count);
      signals[kCosineToItsNeighbours] += share * each * sum;
      signals[kSoftCosineToItsNeighbours] += share * std::log(each * soft) / 4;
      signals[kSharpCosineToItsNeighbours] += share * std::log(each * sharp) / 12;
    }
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
    const std::span<const NodeId> lenders = evidence.lenders_of(candidate);
    add_signals_of_edges(lenders, evidence.graph, walks, best, is_across, signals);
    if (wants_further && evidence.trends != nullptr) add_signals_of_times(lenders, *evidence.trends, signals);
  }
  if (wants_further) add_products(asker, evidence.trends, candidates);
  return candidates;
}

}  // namespace rwne
