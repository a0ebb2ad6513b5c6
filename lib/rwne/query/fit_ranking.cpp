#include "rwne/query/fit_ranking.h"

#include "rwne/graph/holdout.h"
#include "rwne/plan/memory.h"
#include "rwne/plan/settle.h"
#include "rwne/query/fit_weights.h"
#include "rwne/run/train_in_memory.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kShareAside = 0.1;
constexpr std::size_t kLeastEdgesAside = 50;  // Five for each weight.
constexpr auto kLeastEdgesToFit = static_cast<std::size_t>(kLeastEdgesAside / kShareAside);
constexpr std::size_t kFittedQueries = 6000;  // They bound the memory, and are plenty for ten weights.
// The second training is cut short to so many walks. With too few epochs, its vectors say little about the real ones.
constexpr std::size_t kMostWalks = 20'000'000;
constexpr std::size_t kLeastEpochs = 10;
constexpr std::size_t kMostNodesToFit = kMostWalks / kLeastEpochs;

template <typename... Args>
FittedRanking usual_because(fmt::format_string<Args...> reason, Args&&... args) {
  return {{kUsualWeights, fmt::format(reason, std::forward<Args>(args)...)}};
}

Config config_for_second_training(Config config, const Graph& graph) {
  config.train.epochs = std::min(config.train.epochs, static_cast<std::int64_t>(kMostWalks / graph.nodes()));
  config.train.init.clear();
  config.train.freeze = false;
  config.train.device = word_for(Device::kCpu);
  if (!graph.features.exist()) config.features.dim = 0;
  return config;
}

// Only those with a right answer among their candidates, since the others say nothing about the order.
std::vector<RankedQuery> queries_for(const Graph& rest, std::span<const Edge> aside, const Vectors& vectors,
                                     int threads, const Hooks& hooks) {
  constexpr std::size_t kQueriesPerTask = 64;
  const auto ends = sample_ends(rest, aside, kFittedQueries);
  const std::vector<NodeId> nodes = nodes_of(ends);
  const Recommender recommender(KnownGraph(borrowed(rest)), vectors, hooks);
  std::vector<RankedQuery> queries(nodes.size());
  ThreadPool(threads).for_ranges(nodes.size(), kQueriesPerTask, [&](std::size_t begin, std::size_t end) {
    auto candidates = recommender.candidates(std::span(nodes).subspan(begin, end - begin), 0);
    for (std::size_t i = begin; i < end; ++i) {
      const std::vector<NodeId>& wanted = ends.at(nodes[i]);
      const float share = 1 / static_cast<float>(wanted.size());
      queries[i].candidates = std::move(candidates[i - begin]);
      for (const Candidate& candidate : queries[i].candidates)
        queries[i].truth.push_back(contains(wanted, candidate.node) ? share : 0);
    }
  });
  std::erase_if(queries, [](const RankedQuery& query) {
    return std::all_of(query.truth.begin(), query.truth.end(), [](float share) { return share == 0; });
  });
  return queries;
}

Signals weights_with_warning(const Ranking& ranking, const Hooks& hooks) {
  mention_usual_weights(ranking, hooks);
  return ranking.weights;
}

Signals kept_weights(const RunFolder& run, const Config& config, const Graph& graph, const Hooks& hooks) {
  const KeptRanking kept(run, config, graph.checksum(), graph.sides.exist());
  return weights_with_warning(kept.read_or_fit([&]() -> const Graph& { return graph; }, hooks), hooks);
}

}  // namespace

std::map<NodeId, std::vector<NodeId>> sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most) {
  const Kinds& kinds = graph.sides;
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
  config = config_for_second_training(settle_choices(config, graph), graph);
  try {
    require_trainable(graph, config);
  } catch (const InputError& error) {
    FittedRanking usual = usual_because("fitting trains once more, and cannot here: {}", error.what());
    usual.depends_on_machine = true;
    return usual;
  }
  Graph rest = graph;
  const std::vector<Edge> aside = hold_out_edges(rest, kShareAside, config.graph.holdout_seed + 1);
  if (aside.size() < kLeastEdgesAside) {
    return usual_because("only {} edges can be set aside without cutting a node off, and fitting takes {}",
                         aside.size(), kLeastEdgesAside);
  }

  hooks.warn("fitting the ranking of recommendations, which trains once more without a tenth of the edges");
  Hooks training;
  training.progress = [&](const Progress& progress) {
    hooks.show("fitting the ranking", progress.step, progress.steps);
  };
  const Vectors vectors = train(rest, config, training);
  const std::vector<RankedQuery> queries = queries_for(rest, aside, vectors, config.thread_count(), hooks);
  if (queries.empty()) return usual_because("no edge that fitting set aside was among the candidates");
  return {{fit_weights(queries), ""}};
}

void mention_usual_weights(const Ranking& ranking, const Hooks& hooks) {
  if (ranking.why_usual.empty()) return;
  hooks.warn("recommendations are ranked by the usual weights, not by fitted ones, because " + ranking.why_usual);
}

bool fits_ranking_at_end(const Config& config, const Graph& graph) {
  return config.ranking.fit_at_end.value_or(graph.sides.are_two_sides());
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

// The result is the weights, or the reason why there are none.
std::optional<Ranking> KeptRanking::read() const {
  const Json saved = run_.saved_result("ranking", key_);
  if (saved.is_string()) return Ranking{kUsualWeights, saved};
  const auto is_number = [](const Json& value) { return value.is_number(); };
  const bool are_weights =
      saved.is_array() && saved.size() == kSignals && std::all_of(saved.begin(), saved.end(), is_number);
  // Release 0.1 kept the usual weights without their reason, so that is found again.
  if (!are_weights || saved.get<Signals>() == kUsualWeights) return std::nullopt;
  return Ranking{saved.get<Signals>(), ""};
}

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
  const bool is_kept = run_.save_result("ranking", key_, is_fitted ? Json(ranking.weights) : Json(ranking.why_usual));
  if (is_fitted && !is_kept) {
    hooks.warn(fmt::format("{} cannot be written, so the ranking will be fitted again next time; ask once where it can",
                           run_.path().string()));
  }
}

Signals fit_ranking(const Graph& graph, Config config, const Hooks& hooks) {
  return weights_with_warning(try_to_fit_ranking(graph, std::move(config), hooks).ranking, hooks);
}

Signals ranking_for(const RunFolder& run, const Graph& graph, const Hooks& hooks) {
  return kept_weights(run, on_all_cores(run.config()), graph, hooks);
}

void fit_ranking_at_end(const RunFolder& run, const Graph& graph, const Hooks& hooks) {
  const Config config = run.config();
  if (fits_ranking_at_end(config, graph)) kept_weights(run, config, graph, without_warnings(hooks));
}

}  // namespace rwne
