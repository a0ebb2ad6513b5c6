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

// Few queries cannot settle many weights, so only the plainest signals of times join the basic ones.
Weights signals_to_fit(std::size_t queries, bool has_times) {
  Weights used;
  used.basic.fill(1);
  if (queries >= kLeastQueriesForAll) {
    std::fill_n(used.further.begin(), has_times ? kFurtherSignals : kFirstSignalOfTimes, 1);
  } else if (has_times) {
    for (const FurtherSignal signal : {kCosineToLatestItems, kLogQuickTrend, kLogTrend, kLogLastWeek})
      used.further[signal] = 1;
  }
  return used;
}

Ranking ranking_from(std::span<const RankedQuery> queries, bool has_times, int threads) {
  const Weights usual = usual_weights(has_times);
  const Weights used = signals_to_fit(queries.size(), has_times);
  Weights but_vectors = signals_of_vectors();
  const auto unless_of_vectors = [](float is_used, float is_of_vectors) { return is_used * (1 - is_of_vectors); };
  std::ranges::transform(used.basic, but_vectors.basic, but_vectors.basic.begin(), unless_of_vectors);
  std::ranges::transform(used.further, but_vectors.further, but_vectors.further.begin(), unless_of_vectors);
  Ranking ranking;
  const std::array<std::function<void()>, 3> fits{
      [&] {
        if (used.further != FurtherSignals{}) ranking.all = fit_weights(queries, used, usual);
      },
      [&] { ranking.without_vectors = fit_weights(queries, but_vectors, usual); },
      [&] { ranking.weights = fit_weights(queries); }};
  ThreadPool(threads).for_ranges(fits.size(), 1, [&](std::size_t fit, std::size_t /*end*/) { fits[fit](); });
  return ranking;
}

Signals weights_with_warning(const Ranking& ranking, const Hooks& hooks) {
  mention_usual_weights(ranking, hooks);
  return ranking.weights;
}

Signals kept_weights(const RunFolder& run, const Config& config, const Graph& graph, const Hooks& hooks) {
  const KeptRanking kept(run, config, graph.checksum(), graph.kinds.exist());
  return weights_with_warning(kept.read_or_fit([&]() -> const Graph& { return graph; }, hooks), hooks);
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

Config on_all_cores(Config config) {
  config.train.threads.reset();
  return config;
}

KeptRanking::KeptRanking(const RunFolder& run, const Config& config, const std::string& graph_checksum, bool has_kinds)
    : run_(run), config_(config), key_(fmt::format("{} {} {}", graph_checksum, has_kinds, config.train.epochs)) {}

std::optional<Ranking> KeptRanking::read() const { return ranking_from_json(run_.saved_result("ranking", key_)); }

Ranking KeptRanking::read_or_fit(const std::function<const Graph&()>& graph, const Hooks& hooks) const {
  if (const std::optional<Ranking> kept = read()) return *kept;
  const FittedRanking fitted = try_to_fit_ranking(graph(), config_, hooks);
  keep(fitted, hooks);
  return fitted.ranking;
}

void KeptRanking::keep(const FittedRanking& fitted, const Hooks& hooks) const {
  if (fitted.depends_on_machine) return;
  const Ranking& ranking = fitted.ranking;
  const bool is_fitted = ranking.why_usual.empty();
  const bool is_kept = run_.save_result("ranking", key_, ranking_to_json(ranking));
  if (is_fitted && !is_kept) {
    hooks.warn(fmt::format("{} cannot be written, so the ranking will be fitted again next time; ask once where it can",
                           run_.path().string()));
  }
}

bool fits_ranking_at_end(const Config& config, const Graph& graph) {
  return config.ranking.fit_at_end.value_or(graph.kinds.are_two_sides());
}

void fit_ranking_at_end(const RunFolder& run, const Graph& graph, const Hooks& hooks) {
  const Config config = run.config();
  if (fits_ranking_at_end(config, graph)) kept_weights(run, config, graph, without_warnings(hooks));
}

Outcome start_update(const Dataset& grown, const Config& config, const std::filesystem::path& folder, Peers& peers,
                     const Hooks& hooks) {
  return start_update_once_read(borrowed(grown), config, folder, peers, hooks);
}

Outcome start_update_once_read(std::shared_ptr<const Dataset> grown, const Config& config,
                               const std::filesystem::path& folder, Peers& peers, const Hooks& hooks) {
  const bool has_kinds = grown && grown->graph.kinds.exist();
  const auto ranking_of = [&](const RunFolder& run) {
    return KeptRanking(run, run.config(), run.graph_checksum(), has_kinds);
  };
  std::optional<Ranking> ranking;
  peers.on_leader([&] { ranking = ranking_of(RunFolder(config.train.init)).read(); });
  Outcome outcome = start_run_once_read(std::move(grown), config, folder, peers, hooks);
  if (!ranking || !ranking->why_usual.empty()) return outcome;
  const RunFolder updated(outcome.run);
  ranking_of(updated).keep({*ranking}, hooks);
  return outcome;
}

}  // namespace rwne
