#include <cmath>

#include "rwne/evaluate/evaluate.h"
#include "rwne/evaluate/exported_lists.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/run/fit_ranking.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// One question may have many right answers and another few, so a sample of them is noisier than one of lists.
constexpr std::size_t kQuestionsPerQuery = 4;

constexpr std::size_t kTop = 20;

using Questions = std::map<Way, EndsByNode>;
using ListVisit = std::function<void(std::span<const NodeId> wanted, std::span<const Answer> answers)>;

// Each list has `top` answers, and with `adds_wanted` room for the right ones besides.
void for_lists(const Answerer& answerer, const Questions& questions, ListOptions options, bool adds_wanted,
               const Hooks& hooks, const ListVisit& visit) {
  const std::size_t top = options.top;
  for (const auto& [way, ends] : questions) {
    if (ends.empty()) continue;
    if (way != kNoWay) {
      options.relation = answerer.relations()[relation_of(way)].name;
      options.reverse = is_against(way);
    }
    options.top = top;
    for (const auto& entry : ends) options.top = std::max(options.top, top + (adds_wanted ? entry.second.size() : 0));
    answerer.recommend(
        nodes_of(ends), options,
        [&, &wanted = ends](NodeId node, std::span<const Answer> answers) { visit(wanted.at(node), answers); }, hooks);
  }
}

std::pair<double, double> recall_and_ndcg_of(const std::function<void(const ListVisit&)>& for_each_list) {
  double recall = 0;
  double ndcg = 0;
  double lists = 0;
  const auto score = [&](std::span<const NodeId> wanted, std::span<const Answer> answers) {
    const auto gain_at = [](std::size_t rank) { return 1 / std::log2(static_cast<double>(rank) + 2); };
    double ideal = 0;
    for (std::size_t rank = 0; rank < std::min(kTop, wanted.size()); ++rank) ideal += gain_at(rank);
    for (std::size_t rank = 0; rank < answers.size(); ++rank) {
      if (!contains(wanted, answers[rank].other)) continue;
      recall += 1 / static_cast<double>(wanted.size());
      ndcg += gain_at(rank) / ideal;
    }
    ++lists;
  };
  for_each_list(score);
  return {recall / lists, ndcg / lists};
}

std::pair<double, double> recall_and_ndcg(const Answerer& answerer, const Questions& questions, ListOrder order,
                                          const Config& config, const Hooks& hooks) {
  return recall_and_ndcg_of([&](const ListVisit& score) {
    for_lists(answerer, questions, {.top = kTop, .threads = config.thread_count(), .order = order}, false, hooks,
              score);
  });
}

double recall_of_export(const Answerer& answerer, const Graph& graph, const Questions& questions,
                        const Config& config) {
  const auto for_each_list = [&](const ListVisit& score) {
    for (const auto& entry : questions) {
      const auto visit = [&](NodeId node, std::span<const Answer> answers) { score(entry.second.at(node), answers); };
      list_by_exported_vectors(answerer, graph, entry.first, nodes_of(entry.second), kTop, config.thread_count(),
                               visit);
    }
  };
  return recall_and_ndcg_of(for_each_list).first;
}

// Other right answers do not count against one, and a rank past the list scores 0.
std::pair<double, double> mrr_and_hits(const Answerer& answerer, const Questions& questions, ListOrder order,
                                       const Config& config, const Hooks& hooks) {
  constexpr std::size_t kDepth = 100;
  constexpr std::size_t kHitsAt = 10;
  double reciprocals = 0;
  double hits = 0;
  double facts = 0;
  const auto score = [&](std::span<const NodeId> wanted, std::span<const Answer> answers) {
    std::size_t rank = 1;
    for (std::size_t i = 0; i < answers.size() && rank <= kDepth; ++i) {
      if (!contains(wanted, answers[i].other)) {
        ++rank;
        continue;
      }
      reciprocals += 1 / static_cast<double>(rank);
      hits += rank <= kHitsAt ? 1 : 0;
    }
    facts += static_cast<double>(wanted.size());
  };
  for_lists(answerer, questions, {.top = kDepth, .threads = config.thread_count(), .order = order}, true, hooks, score);
  return {reciprocals / facts, hits / facts};
}

// A fact of the test rows with an end that the run does not know is one that it misses.
void add_mrr_and_controls(const Answerer& answerer, const Graph& graph, const Dataset& dataset, const Facts& facts,
                          const Config& config, const Hooks& hooks, Json& scores) {
  const Questions questions = sample_questions(graph, facts, kQuestionsPerQuery * config.evaluate.queries);
  const auto strangers = static_cast<double>(dataset.test ? dataset.test->edges_of_strangers : 0);
  const double known_share = 1 - strangers / (strangers + static_cast<double>(dataset.scored_facts().size()));
  const auto add = [&](const std::string& prefix, ListOrder order) {
    const auto [mrr, hits] = mrr_and_hits(answerer, questions, order, config, hooks);
    scores[prefix + "mrr"] = known_share * mrr;
    scores[prefix + "filtered_hits_at_10"] = known_share * hits;
  };
  add("", ListOrder::kRanking);
  add("popular_", ListOrder::kMostPopular);
  if (answerer.ranking(hooks).without_vectors) add("no_vectors_", ListOrder::kRankingWithoutVectors);
}

Facts facts_to_score(const Graph& graph, Facts facts, const Config& config) {
  if (config.evaluate.relation.empty()) return facts;
  const RelationId chosen = relation_named(graph.relations, config.evaluate.relation);
  std::erase_if(facts, [&](const Fact& fact) { return fact.relation != chosen; });
  return facts;
}

}  // namespace

std::pair<double, double> score_recommendations(const Answerer& answerer, const Graph& graph,
                                                std::span<const Edge> held_out, ListOrder order, const Config& config,
                                                const Hooks& hooks) {
  const auto most = static_cast<std::size_t>(config.evaluate.queries);
  return recall_and_ndcg(answerer, {{kNoWay, sample_ends(graph, held_out, most)}}, order, config, hooks);
}

void add_recall_and_controls(const Answerer& answerer, const Graph& graph, const Dataset& dataset, const Config& config,
                             const Hooks& hooks, Json& scores) {
  const Facts facts = facts_to_score(graph, dataset.scored_facts(), config);
  // An item that the run does not know is one that it misses, so runs that know different items compare.
  Facts asked = facts_to_score(graph, dataset.scored_rows().of_strangers, config);
  asked.insert(asked.begin(), facts.begin(), facts.end());
  std::vector<Edge> edges;
  for (const Fact& fact : asked) edges.push_back({fact.source, fact.target});
  const auto most = static_cast<std::size_t>(config.evaluate.queries);
  const Questions questions = graph.is_typed() ? sample_questions(graph, asked, most, true)
                                               : Questions{{kNoWay, sample_ends(graph, edges, most)}};
  if (std::ranges::all_of(questions, [](const auto& entry) { return entry.second.empty(); }))
    return hooks.say("there are no edges to score recommendations on");
  const auto score = [&](ListOrder order) { return recall_and_ndcg(answerer, questions, order, config, hooks); };
  const auto [recall, ndcg] = score(ListOrder::kRanking);
  scores["recall_at_20"] = recall;
  scores["ndcg_at_20"] = ndcg;
  scores["popular_recall_at_20"] = score(ListOrder::kMostPopular).first;
  if (!graph.history.empty()) scores["recent_recall_at_20"] = score(ListOrder::kPopularLastWeek).first;
  if (answerer.ranking(hooks).without_vectors)
    scores["no_vectors_recall_at_20"] = score(ListOrder::kRankingWithoutVectors).first;
  if (answerer.graph_nodes_are_rows(hooks) && answerer.kinds().exist() == graph.kinds.exist())
    scores["exported_recall_at_20"] = recall_of_export(answerer, graph, questions, config);
  if (graph.is_typed() && !facts.empty()) add_mrr_and_controls(answerer, graph, dataset, facts, config, hooks, scores);
}

std::string lost_comparisons(const Json& scores) {
  const double own = scores.value("recall_at_20", 1.0);
  std::vector<std::string> winners;
  for (const auto& [field, title] : {std::pair("popular_recall_at_20", "the most popular items"),
                                     std::pair("recent_recall_at_20", "the most popular items of the last week")}) {
    if (scores.value(field, 0.0) > own) winners.push_back(fmt::format("{} ({:.4f})", title, scores.value(field, 0.0)));
  }
  if (winners.empty()) return "";
  return fmt::format("These recommendations lose: their Recall@20 of {:.4f} is below that of {}.", own,
                     in_words(winners, "and"));
}

}  // namespace rwne
