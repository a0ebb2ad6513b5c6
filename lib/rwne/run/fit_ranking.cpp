#include "rwne/run/fit_ranking.h"

#include "rwne/graph/changes/fact_changes.h"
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
// Fitting trains on at most so many walks in all. With too few epochs, its vectors say little about the real ones.
constexpr std::size_t kMostWalks = 20'000'000;
constexpr std::size_t kLeastEpochs = 10;
constexpr std::size_t kMostNodesToFit = kMostWalks / kLeastEpochs;

template <typename... Args>
FittedRanking usual_because(fmt::format_string<Args...> reason, Args&&... args) {
  return {{kUsualWeights, fmt::format(reason, std::forward<Args>(args)...)}};
}

Config config_for_trials(Config config, const Graph& graph, std::size_t trainings) {
  const auto most_epochs = static_cast<std::int64_t>(kMostWalks / trainings / graph.nodes());
  config.train.epochs = std::min(config.train.epochs, most_epochs);
  // Steps make such vectors better, but hardly change how far each signal can be trusted. Only W starts from nothing.
  if (config.model.init_smoothing > 0 && config.output.smoothing > 0)
    config.train.epochs = config.trains_relations() ? std::min<std::int64_t>(config.train.epochs, kLeastEpochs) : 0;
  config.train.init.clear();
  config.train.freeze = false;
  config.train.device = word_for(Device::kCpu);
  if (!graph.features.exist()) config.features.dim = 0;
  return config;
}

// A graph without some of its edges, and those edges.
struct Trial {
  Graph rest;
  Facts aside{};
  Allowed allowed{};  // Without the nodes that have yet to come.
};

Trial trial_at_random(const Graph& graph, const Config& config) {
  Trial trial{graph};
  const std::int64_t seed = config.graph.holdout_seed + 1;
  trial.aside = graph.facts.empty() ? as_facts(hold_out_edges(trial.rest, kShareAside, seed))
                                    : hold_out_facts(trial.rest, kShareAside, seed, true);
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

std::map<Way, EndsByNode> questions_of(const Trial& trial, std::size_t most) {
  if (trial.rest.is_typed()) return sample_questions(trial.rest, trial.aside, 2 * most);
  std::vector<Edge> edges;
  for (const Fact& fact : trial.aside) edges.push_back({fact.source, fact.target});
  return {{kNoWay, sample_ends(trial.rest, edges, most)}};
}

void add_queries(const Trial& trial, const Config& config, std::size_t most, const Hooks& hooks,
                 std::vector<RankedQuery>& all) {
  constexpr std::size_t kQueriesPerTask = 64;
  if (trial.aside.empty()) return;
  Hooks training;
  training.progress = [&](const Progress& progress) {
    hooks.show("fitting the ranking", progress.step, progress.steps);
  };
  const Vectors vectors = train(trial.rest, config, training);
  const Recommender recommender(KnownGraph(borrowed(trial.rest)), vectors, hooks, config.walk.half_life);
  Stock shelves{{}, trial.allowed};
  recommender.fill(shelves);
  const std::map<Way, EndsByNode> questions = questions_of(trial, most);
  const KindId offered = trial.rest.kinds.exist() ? trial.rest.kinds.main_link().target : 0;
  recommender.use_new_index(shelves, offered, config.thread_count(), {});
  struct Task {
    Way way;
    std::vector<NodeId> nodes{};
    std::vector<RankedQuery> queries{};
  };
  std::vector<Task> tasks;
  for (const auto& [way, ends] : questions) {
    for (const NodeId node : nodes_of(ends)) {
      if (tasks.empty() || tasks.back().way != way || tasks.back().nodes.size() == kQueriesPerTask)
        tasks.push_back({way});
      tasks.back().nodes.push_back(node);
    }
  }
  ThreadPool(config.thread_count()).for_each(tasks.size(), [&](std::size_t number) {
    Task& task = tasks[number];
    Stock stock = shelves;
    if (task.way != kNoWay)
      std::tie(stock.relation, stock.reverse) = std::pair(relation_of(task.way), is_against(task.way));
    task.queries.resize(task.nodes.size());
    recommender.for_candidates(task.nodes, 0, stock, [&](std::size_t i, Offer& offer) {
      offer.complete(offer.candidates);
      task.queries[i] = query_from(offer.candidates, questions.at(task.way).at(task.nodes[i]), offer.way);
    });
  });
  for (Task& task : tasks) {
    for (RankedQuery& query : task.queries) {
      if (!query.truth.empty()) all.push_back(std::move(query));
    }
  }
}

}  // namespace

bool can_ask(const Graph& graph, NodeId node) {
  return node < graph.nodes() && !std::ranges::binary_search(graph.lone, node);
}

EndsByNode sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most) {
  const Kinds& kinds = graph.kinds;
  const bool ends_differ = kinds.exist() && kinds.main_link().source != kinds.main_link().target;
  EndsByNode all;
  for (const auto [source, target] : edges) {
    const bool source_asks = can_ask(graph, source) && (!ends_differ || kinds.of[source] == 0);
    const bool target_asks = can_ask(graph, target) && (ends_differ ? kinds.of[target] == 0 : !graph.directed);
    if (source_asks) all[source].push_back(target);
    if (target_asks) all[target].push_back(source);
  }
  if (all.size() <= most) return all;
  const Permutation order(all.size(), Random(1, Stream::kQuery));
  std::size_t index = 0;
  std::erase_if(all, [&](const auto& /*entry*/) { return order[index++] >= most; });
  return all;
}

std::map<Way, EndsByNode> sample_questions(const Graph& graph, std::span<const Fact> facts, std::size_t most,
                                           bool only_along) {
  const FactView view(graph);
  std::map<Way, EndsByNode> all;
  for (const Fact& fact : facts) {
    const Way way = way_of(fact.relation);
    if (!view.relations[fact.relation].links) continue;
    if (!only_along || can_ask(graph, fact.source)) all[way][fact.source].push_back(fact.target);
    if (!only_along || (view.reverse_of(way) == way && can_ask(graph, fact.target)))
      all[view.reverse_of(way)][fact.target].push_back(fact.source);
  }
  std::size_t count = 0;
  for (const auto& entry : all) count += entry.second.size();
  if (count <= most) return all;
  const Permutation order(count, Random(1, Stream::kQuery));
  std::size_t index = 0;
  for (auto& entry : all) std::erase_if(entry.second, [&](const auto& /*asker*/) { return order[index++] >= most; });
  return all;
}

std::vector<NodeId> nodes_of(const EndsByNode& ends) {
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
  config = config_for_trials(settle_choices(config, graph), graph, std::max<std::size_t>(periods.size(), 1));
  try {
    require_trainable(graph, config);
  } catch (const InputError& error) {
    FittedRanking usual = usual_because("fitting trains once more, and cannot here: {}", error.what());
    usual.depends_on_machine = true;
    return usual;
  }
  const std::string note = fmt::format("fitting the ranking of recommendations, which {} without ",
                                       config.train.epochs > 0 ? "trains once more" : "smooths new vectors");
  std::vector<RankedQuery> queries;
  if (periods.empty()) {
    const Trial trial = trial_at_random(graph, config);
    if (trial.aside.size() < kLeastEdgesAside) {
      return usual_because("only {} edges can be set aside without cutting a node off, and fitting takes {}",
                           trial.aside.size(), kLeastEdgesAside);
    }
    hooks.warn(note + "a tenth of the edges");
    add_queries(trial, config, kFittedQueries, hooks, queries);
  } else {
    hooks.warn(note + "the newest edges");
  }
  for (const Period period : periods)
    add_queries(trial_of_period(graph, period), config, kFittedQueries / periods.size(), hooks, queries);
  if (queries.empty()) return usual_because("no edge that fitting set aside was among the candidates");
  return {ranking_from(std::move(queries), graph, config.thread_count())};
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
