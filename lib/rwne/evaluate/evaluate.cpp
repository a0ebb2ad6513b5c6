#include "rwne/evaluate/evaluate.h"

#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

#include "rwne/config/config_json.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"
#include "rwne/query/classify.h"
#include "rwne/query/fit_ranking.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"
#include "rwne/support/version.h"
#include "rwne/vectors/load.h"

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

void score_graph(const Vectors& vectors, const Dataset& dataset, const Config& config, ThreadPool& pool,
                 const Hooks& hooks, Json& scores) {
  const Graph& graph = dataset.graph;
  const ConstRows rows = vectors.values.view();
  EmbeddedGraph embedded{
      graph,
      dataset.held_out,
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
  if (!config.wants(ScoringTask::kLink) || dataset.held_out.empty()) return;
  const LinkScores links = predict_links(embedded, config.evaluate);
  if (links.pairs == 0) return hooks.say("there are no pairs to score link prediction on");
  scores["link_auc"] = links.auc;
  for (std::size_t i = 0; i < links.hits.size(); ++i)
    scores[fmt::format("hits_at_{}", config.evaluate.hits_at[i])] = links.hits[i];
}

}  // namespace

Spread spread_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / std::max(1.0, count - 1))};
}

Json evaluate(const Vectors& vectors, const Dataset& dataset, const Config& config, const Hooks& hooks) {
  return evaluate(vectors, dataset, config, hooks, [] { return kUsualWeights; });
}

Json evaluate_run(const RunFolder& run, const Dataset& dataset, const Config& config, const Hooks& hooks) {
  const Position position = run.checkpoint({}).position();
  Checksum key;
  key.add(fmt::format("{} {} {} {} {}", kVersion, position.step, position.loss, position.finished,
                      dump_json(config_to_json(config)["evaluate"])));
  key.add(dataset.graph.checksum());
  key.add_values(std::span(dataset.held_out));
  key.add_values(std::span(dataset.graph.sides.of));
  if (dataset.labels) {
    for (std::size_t i = 0; i < dataset.labels->nodes.size(); ++i)
      key.add(fmt::format("{}\n{}\n", dataset.labels->nodes[i], fmt::join(dataset.labels->of(i), " ")));
  }
  Json scores = run.saved_result("scores", key.hex());
  if (scores.is_object()) return scores;
  scores = evaluate(load_vectors(run.path(), hooks), dataset, config, hooks,
                    [&] { return ranking_for(run, dataset.graph, hooks); });
  run.save_result("scores", key.hex(), scores);
  return scores;
}

Json evaluate(const Vectors& vectors, const Dataset& dataset, const Config& config, const Hooks& hooks,
              const std::function<Signals()>& ranking) {
  config.validate();
  ThreadPool pool(config.thread_count());
  Json scores = Json::object();
  if (dataset.labels) score_labels(vectors, *dataset.labels, config, pool, hooks, scores);
  if (dataset.graph.nodes() > 0) score_graph(vectors, dataset, config, pool, hooks, scores);
  if (scores.contains("link_auc")) {
    const auto [recall, ndcg] =
        score_recommendations(dataset.graph, dataset.held_out, vectors, ranking(), config, hooks);
    scores["recall_at_20"] = recall;
    scores["ndcg_at_20"] = ndcg;
  }
  return scores;
}

bool is_score(const std::string& field) {
  return is_one_of(field, {"micro_f1", "macro_f1", "nmi", "map", "link_auc", "recall_at_20", "ndcg_at_20"}) ||
         field.starts_with("hits_at_");
}

Dataset dataset_for_scoring(const RunFolder& run, Config config, const Hooks& hooks) {
  const Config::Graph stored = run.config().graph;
  if (config.graph.holdout != stored.holdout || config.graph.holdout_seed != stored.holdout_seed) {
    throw InputError(
        "edges must be held out before training, and this run has graph.holdout={} with seed {}; train again to change "
        "them",
        stored.holdout, stored.holdout_seed);
  }
  if (config.graph.path == stored.path) forget_if_gone(config.graph.path, hooks);
  if (config.graph.features == stored.features) forget_if_gone(config.graph.features, hooks);
  if (config.graph.labels == stored.labels) forget_if_gone(config.graph.labels, hooks);
  Dataset dataset = load_graph_or_labels(config);
  if (config.graph.path.empty() || dataset.graph.checksum() == run.graph_checksum()) return dataset;
  hooks.say(fmt::format("{} is not the graph that the run trained on{}", config.graph.path,
                        dataset.held_out.empty() ? "" : ", so link prediction is left out"));
  dataset.held_out.clear();
  return dataset;
}

}  // namespace rwne
