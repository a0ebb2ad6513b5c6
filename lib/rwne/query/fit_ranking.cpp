#include "rwne/query/fit_ranking.h"

#include <cmath>
#include <numeric>

#include "rwne/graph/holdout.h"
#include "rwne/kernels/linear_algebra.h"
#include "rwne/plan/settle.h"
#include "rwne/run/train_in_memory.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kFittedQueries = 6000;
constexpr std::size_t kLeastEdgesAside = 50;
constexpr std::size_t kMostWalks = 20'000'000;  // Of the second training.

struct RankedQuery {
  std::vector<Recommender::Candidate> candidates;
  std::vector<float> truth;  // Each candidate's share of the query's edges that were set aside.
};

// Adds the query's part of the gradient and the Hessian of the softmax cross-entropy.
void add_derivatives(const RankedQuery& query, const Signals& weights, std::array<double, kSignals>& gradient,
                     kernels::Square& hessian) {
  std::vector<double> chances;
  for (const auto& candidate : query.candidates)
    chances.push_back(std::inner_product(weights.begin(), weights.end(), candidate.signals.begin(), 0.0));
  const double largest = *std::max_element(chances.begin(), chances.end());
  for (double& chance : chances) chance = std::exp(chance - largest);
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  const double mass = std::accumulate(query.truth.begin(), query.truth.end(), 0.0);
  std::array<double, kSignals> mean{};
  for (std::size_t c = 0; c < chances.size(); ++c) {
    const Signals& signals = query.candidates[c].signals;
    const double chance = chances[c] / total;
    for (std::size_t i = 0; i < kSignals; ++i) {
      mean[i] += chance * signals[i];
      gradient[i] += (mass * chance - query.truth[c]) * signals[i];
      for (std::size_t j = 0; j < kSignals; ++j) hessian(i, j) += mass * chance * signals[i] * signals[j];
    }
  }
  for (std::size_t i = 0; i < kSignals; ++i) {
    for (std::size_t j = 0; j < kSignals; ++j) hessian(i, j) -= mass * mean[i] * mean[j];
  }
}

// Newton's method, with steps cut short until they are small.
Signals fit_softmax(std::span<const RankedQuery> queries) {
  constexpr double kPrior = 1;  // The pull towards the usual weights, which matters only for few queries.
  Signals weights = kUsualWeights;
  for (int iteration = 0; iteration < 30; ++iteration) {
    std::array<double, kSignals> gradient{};
    kernels::Square hessian(kSignals);
    for (const RankedQuery& query : queries) add_derivatives(query, weights, gradient, hessian);
    for (std::size_t i = 0; i < kSignals; ++i) {
      gradient[i] += kPrior * (weights[i] - kUsualWeights[i]);
      hessian(i, i) += kPrior;
    }
    const kernels::Square root = kernels::whitening_map(hessian);
    std::array<double, kSignals> whitened{};
    for (std::size_t j = 0; j < kSignals; ++j) {
      for (std::size_t i = 0; i <= j; ++i) whitened[j] += root(i, j) * gradient[i];
    }
    const double gain = std::inner_product(whitened.begin(), whitened.end(), whitened.begin(), 0.0) /
                        static_cast<double>(queries.size());
    for (std::size_t j = 0; j < kSignals; ++j) {
      for (std::size_t i = 0; i <= j; ++i)
        weights[i] -= static_cast<float>(root(i, j) * whitened[j] / (1 + 2 * std::sqrt(gain)));
    }
    if (gain < 1e-5) break;
  }
  return weights;
}

}  // namespace

std::map<NodeId, std::vector<NodeId>> sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most) {
  std::map<NodeId, std::vector<NodeId>> all;
  for (const auto [source, target] : edges) {
    const bool two_sided = graph.sides.exist();
    if (!two_sided || graph.sides.of[source] == 0) all[source].push_back(target);
    if (two_sided ? graph.sides.of[target] == 0 : !graph.directed) all[target].push_back(source);
  }
  if (all.size() <= most) return all;
  const Permutation order(all.size(), Random(1, Stream::kQuery));
  std::size_t index = 0;
  std::erase_if(all, [&](const auto& /*entry*/) { return order[index++] >= most; });
  return all;
}

Signals fit_ranking(const Graph& graph, Config config, const Hooks& hooks) {
  config = settle_choices(config, graph);
  const auto affordable_epochs = static_cast<std::int64_t>(kMostWalks / graph.nodes());
  if (graph.edges() < 10 * kLeastEdgesAside || affordable_epochs < 10) return kUsualWeights;
  Graph rest = graph;
  const std::vector<Edge> aside = hold_out_edges(rest, 0.1, config.graph.holdout_seed + 1);
  if (aside.size() < kLeastEdgesAside) return kUsualWeights;

  config.train.epochs = std::min(config.train.epochs, affordable_epochs);
  config.train.init.clear();
  config.train.freeze = false;
  config.train.device = word_for(Device::kCpu);
  if (!graph.features.exist()) config.features.dim = 0;
  const Hooks training{[&](const Progress& progress) {
                         hooks.show("training without some edges, to fit the ranking", progress.step, progress.steps);
                       },
                       nullptr, nullptr};
  const Vectors vectors = train(rest, config, training);

  const auto ends = sample_ends(rest, aside, kFittedQueries);
  std::vector<NodeId> nodes;
  nodes.reserve(ends.size());
  for (const auto& entry : ends) nodes.push_back(entry.first);
  ThreadPool pool(config.thread_count());
  const Recommender recommender(rest, vectors, nodes.size(), pool, hooks);
  std::vector<RankedQuery> queries(nodes.size());
  pool.for_ranges(nodes.size(), 32, [&](std::size_t begin, std::size_t end) {
    auto candidates = recommender.candidates(std::span(nodes).subspan(begin, end - begin), 0);
    for (std::size_t i = begin; i < end; ++i) {
      const std::vector<NodeId>& wanted = ends.at(nodes[i]);
      queries[i].candidates = std::move(candidates[i - begin]);
      for (const auto& candidate : queries[i].candidates)
        queries[i].truth.push_back(contains(wanted, candidate.node) ? 1 / static_cast<float>(wanted.size()) : 0);
    }
  });
  std::erase_if(queries, [](const RankedQuery& query) {
    return std::accumulate(query.truth.begin(), query.truth.end(), 0.0F) == 0;
  });
  return queries.empty() ? kUsualWeights : fit_softmax(queries);
}

Signals ranking_for(const RunFolder& run, const Graph& graph, const Hooks& hooks) {
  Config config = run.config();
  config.train.threads.reset();
  const std::string key = fmt::format("{} {} {}", graph.checksum(), graph.sides.exist(), config.train.epochs);
  const Json saved = run.saved_result("ranking", key);
  const auto is_number = [](const Json& value) { return value.is_number(); };
  if (saved.is_array() && saved.size() == kSignals && std::all_of(saved.begin(), saved.end(), is_number)) return saved;
  const Signals weights = fit_ranking(graph, config, hooks);
  run.save_result("ranking", key, weights);
  return weights;
}

}  // namespace rwne
