#include "rwne/evaluate/evaluate.h"

#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

#include "rwne/config/config_json.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"
#include "rwne/label/labelled_vectors.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"
#include "rwne/support/version.h"

namespace rwne {
namespace {

void put(Json& scores, const std::string& name, Spread spread) {
  scores[name] = spread.mean;
  scores[name + "_std"] = spread.deviation;
}

void score_labels(const Vectors& vectors, const Labels& labels, const Config& config, ThreadPool& pool,
                  const Hooks& hooks, Json& scores) {
  LabelledVectors labelled(vectors, labels);
  std::vector<LabelledVector>& nodes = labelled.nodes;
  const std::size_t classes = labelled.classes.size();
  const std::size_t missing = labels.nodes.size() - nodes.size();
  scores["labelled_nodes"] = nodes.size();
  scores["labelled_without_vector"] = missing;
  if (missing > 0)
    hooks.say(fmt::format("{} of {} labelled nodes have no vector, and are left out", missing, labels.nodes.size()));
  if (nodes.size() < 2 || (classes == labels.members.size() && classes > 100)) {
    hooks.say(nodes.size() < 2
                  ? "too few labelled nodes have vectors to classify or cluster; check that the names match"
                  : "no two nodes share a label, so there is nothing to classify or cluster; check labels.label");
    return;
  }
  if (config.wants(ScoringTask::kClassify)) {
    const F1Scores f1 = classify(nodes, classes, config.evaluate, pool, hooks);
    put(scores, "micro_f1", f1.micro);
    put(scores, "macro_f1", f1.macro);
  }
  if (!config.wants(ScoringTask::kCluster)) return;
  std::erase_if(nodes, [](const LabelledVector& node) { return node.classes.size() != 1; });
  if (nodes.size() < 2) return hooks.say("too few nodes have exactly one label to cluster");
  put(scores, "nmi", cluster(nodes, classes, config.evaluate, pool, hooks));
}

void score_graph(const Vectors& vectors, const Graph& graph, std::span<const Edge> held_out, const Config& config,
                 ThreadPool& pool, const Hooks& hooks, Json& scores) {
  const ConstRows rows = vectors.values.view();
  EmbeddedGraph embedded{
      graph,
      held_out,
      rows,
      {},
      config.similarity() == Similarity::kCosine ? kernels::inverse_norms(rows) : std::vector<float>(rows.rows, 1)};
  for (std::size_t node = 0; node < graph.nodes(); ++node)
    embedded.row_of.push_back(vectors.find(graph.names[node]).value_or(kNoNode));
  const auto missing = std::count(embedded.row_of.begin(), embedded.row_of.end(), kNoNode);
  scores["nodes_without_vector"] = missing;
  if (missing > 0)
    hooks.say(fmt::format("{} of the graph's {} nodes have no vector, and are left out", missing, graph.nodes()));

  if (config.wants(ScoringTask::kReconstruct)) {
    const double map = reconstruct(embedded, config.evaluate, pool);
    if (!std::isnan(map)) scores["map"] = map;
  }
  if (!config.wants(ScoringTask::kLink) || held_out.empty()) return;
  const LinkScores links = predict_links(embedded, config.evaluate);
  if (links.pairs == 0) return hooks.say("there are no pairs to score link prediction on");
  scores["link_auc"] = links.auc;
  for (std::size_t i = 0; i < links.hits.size(); ++i)
    scores[fmt::format("hits_at_{}", config.evaluate.hits_at[i])] = links.hits[i];
}

bool scores_later_rows(const Dataset& dataset, const Config& config) {
  const bool are_later = dataset.test || config.graph.holds_out_by_time() || config.graph.holds_out_last_baskets();
  return config.wants(ScoringTask::kLink) && are_later && !dataset.scored_rows().order.empty();
}

bool scores_links(const Dataset& dataset, const Config& config) {
  return scores_later_rows(dataset, config) || (config.wants(ScoringTask::kLink) && !dataset.scored_facts().empty());
}

Json compute_scores(const Answerer& answerer, const Dataset& dataset, const Config& config, const Hooks& hooks) {
  ThreadPool pool(config.thread_count());
  Json scores = Json::object();
  if (dataset.labels) answerer.require_no_copy_of(*dataset.labels);
  if (dataset.labels) score_labels(answerer.vectors(), *dataset.labels, config, pool, hooks, scores);
  // Test rows come after all of the table, so `recommend` knows the held-out edges by then.
  const bool needs_whole = dataset.test && dataset.holds_out();
  const Graph whole = needs_whole ? dataset.whole_graph() : Graph();
  const Graph& graph = needs_whole ? whole : dataset.graph;
  if (graph.nodes() > 0) score_graph(answerer.vectors(), graph, dataset.scored_edges(), config, pool, hooks, scores);
  const Answerer knowing = answerer.with_graph(borrowed(graph));
  if (scores.contains("link_auc") || (graph.is_typed() && scores_links(dataset, config)))
    add_recall_and_controls(knowing, graph, dataset, config, hooks, scores);
  if (scores_later_rows(dataset, config)) add_scores_of_later_rows(knowing, graph, dataset, config, hooks, scores);
  return scores;
}

// Of all that the scores depend on.
std::string checksum_for_scores(const Vectors& vectors, const Ranking& ranking, const Dataset& dataset,
                                const Config& config) {
  Checksum key;
  key.add(fmt::format("{} {}", kVersion, dump_json(config_to_json(config)["evaluate"])));
  key.add_values(vectors.values.view().values());
  key.add(dump_json(ranking_to_json(ranking)));
  key.add(dataset.graph.checksum());
  const Facts scored = dataset.scored_facts();
  key.add_values(std::span(scored));
  key.add(std::to_string(dataset.test ? dataset.test->edges_of_strangers : 0));
  key.add_values(std::span(dataset.graph.order));
  key.add_values(std::span(dataset.scored_rows().order));
  key.add_values(std::span(dataset.scored_rows().of_strangers));
  key.add_values(std::span(dataset.graph.kinds.of));
  if (dataset.labels) {
    for (std::size_t i = 0; i < dataset.labels->nodes.size(); ++i)
      key.add(fmt::format("{}\n{}\n", dataset.labels->nodes[i], fmt::join(dataset.labels->of(i), " ")));
  }
  return key.hex();
}

}  // namespace

Spread spread_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / std::max(1.0, count - 1))};
}

Json evaluate(const Answerer& answerer, const Dataset& dataset, const Config& config, const Hooks& hooks) {
  config.validate();
  const RunFolder* run = answerer.run();
  if (run == nullptr) return compute_scores(answerer, dataset, config, hooks);
  const Ranking ranking = scores_links(dataset, config) ? answerer.ranking(hooks) : Ranking();
  const std::string key = checksum_for_scores(answerer.vectors(), ranking, dataset, config);
  Json scores = run->saved_result("scores", key, hooks);
  if (scores.is_object()) return scores;
  scores = compute_scores(answerer.with_ranking([&]() -> const Ranking& { return ranking; }), dataset, config, hooks);
  run->save_result("scores", key, scores);
  return scores;
}

Json evaluate_run(const RunFolder& run, const Dataset& dataset, const Config& config, const Hooks& hooks) {
  return evaluate(Answerer(run.path(), hooks), dataset, config, hooks);
}

bool is_score(const std::string& field) {
  return is_one_of(field, {"micro_f1", "macro_f1", "nmi", "map", "link_auc", "ndcg_at_20"}) ||
         has(field, "recall_at_") || field.starts_with("hits_at_") || field.ends_with("mrr") ||
         field.ends_with("filtered_hits_at_10");
}

}  // namespace rwne
