#include "rwne/recommend/fit_weights.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/support/sorted.h"
#include "rwne/support/text.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

using Places = std::vector<Signal>;  // Those that are fitted.

// The gradient is what the model expects of the signals, less their truth. The Hessian is their covariance.
void add_derivatives(const RankedQuery& query, const Places& places, const Eigen::VectorXd& weights,
                     Eigen::VectorXd& gradient, Eigen::MatrixXd& hessian) {
  Eigen::MatrixXf signals = Eigen::MatrixXf::Zero(std::ssize(query.truth), weights.size());
  for (std::size_t i = 0; i < query.signals.size(); ++i) {
    const auto place = std::ranges::find(places, query.signals[i]);
    if (place == places.end()) continue;
    signals.col(place - places.begin()) = Eigen::VectorXf::Map(&query.values[i * query.truth.size()], signals.rows());
  }
  const auto truth = Eigen::VectorXf::Map(query.truth.data(), signals.rows());
  const Eigen::VectorXf scores = signals * weights.cast<float>();
  constexpr float kLeastExponent = -40;  // Less would give numbers so small that products with them are slow.
  Eigen::VectorXf chances = (scores.array() - scores.maxCoeff()).max(kLeastExponent).exp();
  chances /= chances.sum();
  const Eigen::RowVectorXf mean = chances.transpose() * signals;
  signals.rowwise() -= mean;
  gradient -= (signals.transpose() * truth).cast<double>();
  signals.array().colwise() *= chances.array().sqrt();
  const ConstRows by_signal{signals.data(), places.size(), query.truth.size()};
  Eigen::MatrixXf covariance(weights.size(), weights.size());
  kernels::dot_products(by_signal, by_signal, {covariance.data(), places.size() * places.size()});
  hessian += (truth.sum() * covariance).cast<double>();
}

// Newton's method. A long step could overshoot, so it is cut short the more, the more it promises.
Signals fit_those(const std::function<bool(const SignalFacts&)>& is_fitted, std::span<const RankedQuery> queries,
                  const Signals& usual, double pull) {
  constexpr int kMostSteps = 30;       // It takes about ten.
  constexpr double kLeastGain = 1e-5;  // Of the cross-entropy of a query.
  Places places;
  for (const SignalFacts& facts : kSignalTable) {
    const auto has_it = [&](const RankedQuery& query) { return contains(query.signals, facts.signal); };
    if (is_fitted(facts) && std::ranges::any_of(queries, has_it)) places.push_back(facts.signal);
  }
  Eigen::VectorXd start(std::ssize(places));
  for (Eigen::Index i = 0; i < start.size(); ++i) start[i] = usual[places[i]];
  Eigen::VectorXd weights = start;
  for (int step = 0; step < kMostSteps && !places.empty(); ++step) {
    Eigen::VectorXd gradient = pull * (weights - start);
    Eigen::MatrixXd hessian = pull * Eigen::MatrixXd::Identity(weights.size(), weights.size());
    for (const RankedQuery& query : queries) add_derivatives(query, places, weights, gradient, hessian);
    const Eigen::VectorXd whole_step = hessian.ldlt().solve(gradient);
    const double gain = gradient.dot(whole_step) / static_cast<double>(queries.size());
    weights -= whole_step / (1 + 2 * std::sqrt(gain));
    if (gain < kLeastGain) break;
  }
  Signals fitted = usual;
  for (Eigen::Index i = 0; i < weights.size(); ++i) fitted[places[i]] = static_cast<float>(weights[i]);
  return fitted;
}

// An inner product can hold no more than the cosine and what is the same for all askers.
Signals weights_of_popularity(std::span<const RankedQuery> queries, unsigned left_out, const Signals& usual) {
  constexpr float kLeastForCosine = 0.5F;  // Vectors that say nothing must not make the other weights endless.
  const auto is_fitted = [&](const SignalFacts& facts) {
    return facts.signal == kCosine || ((facts.traits & kOfPopularity) != 0 && (facts.traits & left_out) == 0);
  };
  Signals weights = fit_those(is_fitted, queries, usual, 1);
  const float cosine = std::max(weights[kCosine], kLeastForCosine);
  for (float& weight : weights) weight /= cosine;
  return only_those(kOfPopularity, weights);
}

// Each way with enough queries starts from the weights of all, and is pulled back to them.
std::vector<WayWeights> weights_of_ways(std::span<const RankedQuery> queries, const Graph& graph, unsigned left_out,
                                        const Ranking& pooled, ThreadPool& pool) {
  constexpr std::ptrdiff_t kLeastQueries = 30;
  constexpr double kPull = 15;
  const FactView facts(graph);
  std::vector<std::span<const RankedQuery>> of_ways;
  for (Way way = 0; way < facts.ways(); ++way) {
    const auto own = span_with(queries, way, &RankedQuery::way);
    if (std::ssize(own) >= kLeastQueries) of_ways.emplace_back(own);
  }
  std::vector<WayWeights> weights(of_ways.size());
  pool.for_each(of_ways.size(), [&](std::size_t i) {
    const Way way = of_ways[i][0].way;
    weights[i] = {facts.relations[relation_of(way)].name, is_against(way),
                  fit_weights(of_ways[i], left_out, pooled.all.value(), kPull),
                  fit_weights(of_ways[i], left_out | kOfVectors, pooled.without_vectors.value(), kPull)};
  });
  return weights;
}

}  // namespace

RankedQuery::RankedQuery(std::span<const Candidate> candidates, std::vector<float> shares, Way asked)
    : truth(std::move(shares)), way(asked) {
  for (const SignalFacts& facts : kSignalTable) {
    const auto has_it = [&](const Candidate& candidate) { return candidate.signals[facts.signal] != 0; };
    if (std::ranges::any_of(candidates, has_it)) signals.push_back(facts.signal);
  }
  values.reserve(signals.size() * candidates.size());
  for (const Signal signal : signals) {
    for (const Candidate& candidate : candidates) values.push_back(candidate.signals[signal]);
  }
}

RankedQuery query_from(std::span<const Candidate> candidates, std::span<const NodeId> wanted, Way way) {
  std::vector<float> truth;
  for (const Candidate& candidate : candidates)
    truth.push_back(contains(wanted, candidate.node) ? 1 / static_cast<float>(wanted.size()) : 0);
  if (std::ranges::all_of(truth, std::logical_not())) return {};
  return {candidates, std::move(truth), way};
}

Signals fit_weights(std::span<const RankedQuery> queries, unsigned left_out, const Signals& usual, double pull) {
  const auto is_fitted = [&](const SignalFacts& facts) { return (facts.traits & left_out) == 0; };
  return fit_those(is_fitted, queries, without(left_out, usual), pull);
}

Ranking ranking_from(std::vector<RankedQuery> queries, const Graph& graph, int threads) {
  constexpr std::size_t kLeastQueriesForAll = 1000;
  std::ranges::stable_sort(queries, {}, &RankedQuery::way);
  const bool has_times = !graph.history.empty();
  const Signals usual = usual_weights(has_times, graph.is_typed());
  const unsigned left_out = kOfOrder | (has_times ? 0U : kOfTimes) | (graph.is_typed() ? 0U : kOfRelations) |
                            (queries.size() >= kLeastQueriesForAll ? 0U : kDelicate);
  // The basic weights are for visitors, who are sources of the first relation.
  const auto of_first = span_with(queries, queries[0].way, &RankedQuery::way);
  Ranking ranking;
  const std::array<std::function<void()>, 5> fits{
      [&] {
        if (left_out != kFurther) ranking.all = fit_weights(queries, left_out, usual);
      },
      [&] {
        if ((left_out & kDelicate) == 0 && !graph.is_typed())
          ranking.first_pass = fit_weights(queries, left_out | kOfItsNeighbours, usual);
      },
      [&] { ranking.without_vectors = fit_weights(queries, left_out | kOfVectors, usual); },
      [&] { ranking.weights = fit_weights(of_first, kFurther, kUsualWeights); },
      [&] { ranking.popularity = weights_of_popularity(of_first, left_out, usual); }};
  ThreadPool pool(threads);
  pool.for_each(fits.size(), [&](std::size_t fit) { fits[fit](); });
  if (!graph.is_typed()) return ranking;
  // A removal shows that there was a cart. What all ways together learn from that must not count for a purchase.
  ranking.all.value()[kWasUndone] = ranking.without_vectors.value()[kWasUndone] = usual[kWasUndone];
  ranking.ways = weights_of_ways(queries, graph, left_out, ranking, pool);
  return ranking;
}

}  // namespace rwne
