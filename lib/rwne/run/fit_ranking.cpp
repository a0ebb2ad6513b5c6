#include "rwne/run/fit_ranking.h"

#include "rwne/graph/changes/holdout.h"
#include "rwne/plan/memory.h"
#include "rwne/plan/settle.h"
#include "rwne/recommend/fit_weights.h"
#include "rwne/run/train_in_memory.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kShareAside = 0.1;
constexpr std::size_t kLeastEdgesAside = 50;  // Five for each basic weight.
constexpr auto kLeastEdgesToFit = static_cast<std::size_t>(kLeastEdgesAside / kShareAside);
constexpr std::size_t kFittedQueries = 6000;  // They bound the memory, and are plenty for these few weights.
constexpr std::size_t kLeastQueriesForAll = 1000;
// Fitting trains on at most so many walks in all. With too few epochs, its vectors say little about the real ones.
constexpr std::size_t kMostWalks = 20'000'000;
constexpr std::size_t kLeastEpochs = 10;
constexpr std::size_t kMostNodesToFit = kMostWalks / kLeastEpochs;

template <typename... Args>
FittedRanking usual_because(fmt::format_string<Args...> reason, Args&&... args) {
  return {{kUsualWeights, fmt::format(reason, std::forward<Args>(args)...)}};
}

Config config_for_second_training(Config config, const Graph& graph, std::size_t trainings) {
  const auto most_epochs = static_cast<std::int64_t>(kMostWalks / trainings / graph.nodes());
  config.train.epochs = std::min(config.train.epochs, most_epochs);
  config.train.init.clear();
  config.train.freeze = false;
  config.train.device = word_for(Device::kCpu);
  if (!graph.features.exist()) config.features.dim = 0;
  return config;
}

// A graph without some of its edges, and those edges.
struct Trial {
  Graph rest;
  std::vector<Edge> aside{};
  Allowed allowed{};  // Without the nodes that have yet to come.
};

Trial trial_at_random(const Graph& graph, const Config& config) {
  Trial trial{graph};
  trial.aside = hold_out_edges(trial.rest, kShareAside, config.graph.holdout_seed + 1);
  return trial;
}

Trial trial_of_period(const Graph& graph, Period period) {
  Trial trial{graph};
  trial.aside = hold_out_period(trial.rest, period);
  trial.allowed = nodes_with_edges(trial.rest);
  return trial;
}

// None if they have too few edges to fit on, as when most of the newest edges come with a new node.
std::vector<Period> periods_to_fit_on(const Graph& graph) {
  std::vector<Period> periods = newest_periods(graph.history);
  periods.resize(std::min(periods.size(), kMostNodesToFit / graph.nodes()));
  std::size_t edges = 0;
  for (std::size_t i = 0; i < periods.size() && edges < kLeastEdgesAside; ++i)
    edges += trial_of_period(graph, periods[i]).aside.size();
  return edges < kLeastEdgesAside ? std::vector<Period>() : periods;
}

// Adds only those with a right answer among their candidates, since the others say nothing about the order.
void add_queries(const Trial& trial, const Config& config, std::size_t most, const Hooks& hooks,
                 std::vector<RankedQuery>& all) {
  constexpr std::size_t kQueriesPerTask = 64;
  if (trial.aside.empty()) return;
  Hooks training;
  training.progress = [&](const Progress& progress) {
    hooks.show("fitting the ranking", progress.step, progress.steps);
  };
  const Vectors vectors = train(trial.rest, config, training);
  const auto ends = sample_ends(trial.rest, trial.aside, most);
  const std::vector<NodeId> nodes = nodes_of(ends);
  const Recommender recommender(KnownGraph(borrowed(trial.rest)), vectors, hooks, config.walk.half_life);
  Stock stock{{}, trial.allowed};
  recommender.fill(stock);
  std::vector<RankedQuery> queries(nodes.size());
  ThreadPool(config.thread_count()).for_ranges(nodes.size(), kQueriesPerTask, [&](std::size_t begin, std::size_t end) {
    recommender.for_candidates(std::span(nodes).subspan(begin, end - begin), 0, stock,
                               [&](std::size_t i, Offer& offer) {
                                 const std::vector<NodeId>& wanted = ends.at(nodes[begin + i]);
                                 const float share = 1 / static_cast<float>(wanted.size());
                                 RankedQuery& query = queries[begin + i];
                                 query.candidates = std::move(offer.candidates);
                                 for (const Candidate& candidate : query.candidates)
                                   query.truth.push_back(contains(wanted, candidate.node) ? share : 0);
                               });
  });
  for (RankedQuery& query : queries) {
    if (std::ranges::any_of(query.truth, [](float share) { return share > 0; })) all.push_back(std::move(query));
  }
}

Ranking ranking_from(std::span<const RankedQuery> queries, bool has_times, int threads) {
  const Signals usual = usual_weights(has_times);
  const unsigned left_out = (has_times ? 0U : kOfTimes) | (queries.size() >= kLeastQueriesForAll ? 0U : kDelicate);
  Ranking ranking;
  const std::array<std::function<void()>, 3> fits{
      [&] {
        if (left_out != kFurther) ranking.all = fit_weights(queries, left_out, usual);
      },
      [&] { ranking.without_vectors = fit_weights(queries, left_out | kOfVectors, usual); },
      [&] { ranking.weights = fit_weights(queries, kFurther, kUsualWeights); }};
  ThreadPool(threads).for_ranges(fits.size(), 1, [&](std::size_t fit, std::size_t /*end*/) { fits[fit](); });
  return ranking;
}

}  // namespace

std::map<NodeId, std::vector<NodeId>> sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most) {
  const Kinds& kinds = graph.kinds;
  const bool ends_differ = kinds.exist() && kinds.main_link().source != kinds.main_link().target;
  std::map<NodeId, std::vector<NodeId>> all;
  for (const auto [source, target] : edges) {
    const bool source_asks = !ends_differ || kinds.of[source] == 0;
    const bool target_asks = ends_differ ? kinds.of[target] == 0 : !graph.directed;
    if (source_asks) all[source].push_back(target);
    if (target_asks) all[target].push_back(source);
  }
  if (all.size() <= most) return all;
  const Permutation order(all.size(), Random(1, Stream::kQuery));
  std::size_t index = 0;
  std::erase_if(all, [&](const auto& /*entry*/) { return order[index++] >= most; });
  return all;
}

std::vector<NodeId> nodes_of(const std::map<NodeId, std::vector<NodeId>>& ends) {
  std::vector<NodeId> nodes;
  nodes.reserve(ends.size());
  for (const auto& entry : ends) nodes.push_back(entry.first);
  return nodes;
}

FittedRanking try_to_fit_ranking(const Graph& graph, Config config, const Hooks& hooks) {
  if (graph.edges() < kLeastEdgesToFit)
    return usual_because("the graph has {} edges, and fitting takes {}", graph.edges(), kLeastEdgesToFit);
  if (graph.nodes() > kMostNodesToFit)
    return usual_because("the graph has {} nodes, and fitting is too slow past {}", graph.nodes(), kMostNodesToFit);
  const std::vector<Period> periods = periods_to_fit_on(graph);
  config = config_for_second_training(settle_choices(config, graph), graph, std::max<std::size_t>(periods.size(), 1));
  try {
    require_trainable(graph, config);
  } catch (const InputError& error) {
    FittedRanking usual = usual_because("fitting trains once more, and cannot here: {}", error.what());
    usual.depends_on_machine = true;
    return usual;
  }
  std::vector<RankedQuery> queries;
  if (periods.empty()) {
    const Trial trial = trial_at_random(graph, config);
    if (trial.aside.size() < kLeastEdgesAside) {
      return usual_because("only {} edges can be set aside without cutting a node off, and fitting takes {}",
                           trial.aside.size(), kLeastEdgesAside);
    }
    hooks.warn("fitting the ranking of recommendations, which trains once more without a tenth of the edges");
    add_queries(trial, config, kFittedQueries, hooks, queries);
  } else {
    hooks.warn("fitting the ranking of recommendations, which trains again without the newest edges");
  }
  for (const Period period : periods)
    add_queries(trial_of_period(graph, period), config, kFittedQueries / periods.size(), hooks, queries);
  if (queries.empty()) return usual_because("no edge that fitting set aside was among the candidates");
  return {ranking_from(queries, !graph.history.empty(), config.thread_count())};
}

void mention_usual_weights(const Ranking& ranking, const Hooks& hooks) {
  if (ranking.why_usual.empty()) return;
  hooks.warn("recommendations are ranked by the usual weights, not by fitted ones, because " + ranking.why_usual);
}

Hooks without_warnings(Hooks hooks) {
  hooks.warning = nullptr;
  return hooks;
}

bool fits_ranking_at_end(const Config& config, const Kinds& kinds) {
  return config.ranking.fit_at_end.value_or(kinds.are_two_sides());
}

}  // namespace rwne
