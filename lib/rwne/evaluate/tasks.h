#pragma once

// The four tasks. docs/evaluation.md gives the protocol.

#include <cstdint>
#include <span>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/label/logistic.h"
#include "rwne/query/answerer.h"
#include "rwne/query/held_vectors.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

struct Spread {
  double mean = 0;
  double deviation = 0;  // Of the sample; 0 for one value.
};
Spread spread_of(std::span<const double> values);

/// evaluate.repeats, with "auto" settled.
std::size_t repeats_for(const Config::Evaluate& options, std::size_t nodes, std::size_t classes);

struct F1Scores {
  Spread micro;
  Spread macro;
};

/// One-vs-rest logistic regression over seeded splits. A test node gets as many labels as it truly has.
F1Scores classify(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
                  ThreadPool& pool, const Hooks& hooks = {});

/// The NMI of k-means, with k = `classes`. Each of `nodes` has one class.
Spread cluster(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
               ThreadPool& pool, const Hooks& hooks = {});
/// Mutual information over the mean of the two entropies.
double normalised_mutual_information(std::span<const NodeId> a, std::span<const NodeId> b);

/// A graph beside vectors that may lack some of its nodes, and have others.
struct EmbeddedGraph {
  const Graph& graph;
  std::span<const Edge> held_out;
  ConstRows vectors;
  std::vector<NodeId> row_of;  // [graph nodes]; kNoNode where there is no vector.
  std::vector<float> scale;    // [vector rows]: 1/norm for cosine, 1 for the inner product.
};

/// The mean average precision of each query node's neighbours among all other vectors. Ties count against them.
/// NaN if no edge has vectors at both ends.
double reconstruct(const EmbeddedGraph& embedded, const Config::Evaluate& options, ThreadPool& pool);

struct LinkScores {
  std::size_t pairs = 0;  // 0 if there was nothing to score.
  double auc = 0;
  std::vector<double> hits;  // One for each of evaluate.hits_at.
};

/// Ranks the held-out edges against as many seeded pairs that are no edge.
LinkScores predict_links(const EmbeddedGraph& embedded, const Config::Evaluate& options);
/// Recall and NDCG among the 20 best recommendations, each a mean over seeded nodes that have held-out edges.
/// `answerer` has been given `graph`.
std::pair<double, double> score_recommendations(const Answerer& answerer, const Graph& graph,
                                                std::span<const Edge> held_out, ListOrder order, const Config& config,
                                                const Hooks& hooks);

/// Adds those two to `scores`, and the recall of each control that the graph and the ranking allow. Where edges have a
/// direction or several relations, it adds the filtered MRR and Hits@10 likewise. `graph` has all that is known, and
/// `answerer` has been given it.
void add_recall_and_controls(const Answerer& answerer, const Graph& graph, const Dataset& dataset, const Config& config,
                             const Hooks& hooks, Json& scores);

/// Likewise for rows that come after all of `graph`: the recall of new sources as visitors, of what comes next and of
/// what comes again, each with its controls, and the shares of the rows that are visitors' or cannot be scored.
/// There must be a row.
void add_scores_of_later_rows(const Answerer& answerer, const Graph& graph, const Dataset& dataset,
                              const Config& config, const Hooks& hooks, Json& scores);

LinkScores rank_links(std::span<const float> edges, std::vector<float> non_edges,
                      std::span<const std::int64_t> hits_at);

}  // namespace rwne
