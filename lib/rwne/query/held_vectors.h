#pragma once

// The questions of an Answerer, for a graph and vectors that the caller holds.

#include "rwne/query/answerer.h"

namespace rwne {

bool find_similar(const Vectors& vectors, std::span<const NodeId> queries, const SimilarOptions& options,
                  const AnswerSink& sink, const Hooks& hooks = {});

struct Neighbour {
  NodeId row;
  float cosine;
};

/// The `top` rows nearest to `row` by cosine, nearest first, without itself.
std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top);

struct RecommendOptions {
  std::size_t top = 10;
  Signals weights = kUsualWeights;
  int threads = 0;  // 0: all cores.
};

/// Nodes are those of `graph`.
void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks = {});

/// The weights for recommend(), with a warning if they are the usual ones.
Signals fit_ranking(const Graph& graph, Config config, const Hooks& hooks = {});

Classification classify_nodes(const Vectors& vectors, const Labels& labels, int threads = 0, const Hooks& hooks = {});

std::vector<NodeId> cluster_nodes(const Vectors& vectors, std::size_t clusters = 0, int threads = 0,
                                  const Hooks& hooks = {});

}  // namespace rwne
