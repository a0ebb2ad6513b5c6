#pragma once

#include "rwne/query/recommender.h"
#include "rwne/query/similar.h"

namespace rwne {

struct RecommendOptions {
  std::size_t top = 10;
  Signals weights = kUsualWeights;
  int threads = 0;  // 0: all cores.
};

/// Answerer::recommend() on a graph, vectors and weights that the caller has. Nodes are those of `graph`.
void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks = {});

}  // namespace rwne
