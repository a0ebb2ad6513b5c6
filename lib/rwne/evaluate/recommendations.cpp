#include <cmath>

#include "rwne/evaluate/evaluate.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/run/fit_ranking.h"
#include "rwne/support/text.h"

namespace rwne {

std::pair<double, double> score_recommendations(const Answerer& answerer, const Graph& graph,
                                                std::span<const Edge> held_out, ListOrder order, const Config& config,
                                                const Hooks& hooks) {
  constexpr std::size_t kTop = 20;
  const auto ends = sample_ends(graph, held_out, static_cast<std::size_t>(config.evaluate.queries));
  const std::vector<NodeId> nodes = nodes_of(ends);
  double recall = 0;
  double ndcg = 0;
  const auto score = [&](NodeId node, std::span<const Answer> answers) {
    const std::vector<NodeId>& wanted = ends.at(node);
    const auto gain_at = [](std::size_t rank) { return 1 / std::log2(static_cast<double>(rank) + 2); };
    double ideal = 0;
    for (std::size_t rank = 0; rank < std::min(kTop, wanted.size()); ++rank) ideal += gain_at(rank);
    for (std::size_t rank = 0; rank < answers.size(); ++rank) {
      if (!contains(wanted, answers[rank].other)) continue;
      recall += 1 / static_cast<double>(wanted.size());
      ndcg += gain_at(rank) / ideal;
    }
  };
  answerer.recommend(nodes, {.top = kTop, .threads = config.thread_count(), .order = order}, score, hooks);
  return {recall / static_cast<double>(nodes.size()), ndcg / static_cast<double>(nodes.size())};
}

void add_recall_and_controls(const Answerer& given, const Graph& graph, std::span<const Edge> held_out,
                             const Config& config, const Hooks& hooks, Json& scores) {
  const Answerer answerer = given.with_graph(borrowed(graph));
  const auto score = [&](ListOrder order) {
    return score_recommendations(answerer, graph, held_out, order, config, hooks);
  };
  const auto [recall, ndcg] = score(ListOrder::kRanking);
  scores["recall_at_20"] = recall;
  scores["ndcg_at_20"] = ndcg;
  scores["popular_recall_at_20"] = score(ListOrder::kMostPopular).first;
  if (!graph.history.empty()) scores["recent_recall_at_20"] = score(ListOrder::kPopularLastWeek).first;
  if (answerer.ranking(hooks).without_vectors)
    scores["no_vectors_recall_at_20"] = score(ListOrder::kRankingWithoutVectors).first;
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
