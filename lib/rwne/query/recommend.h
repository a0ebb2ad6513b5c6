#pragma once

// The likeliest missing edges of a node. Its candidates are the nodes that short walks reach most, its nearest vectors,
// and the most popular nodes. A candidate's score is a weighted sum of signals; fit_ranking.h finds the weights.

#include <array>
#include <memory>
#include <mutex>

#include "rwne/graph/graph.h"
#include "rwne/query/short_walks.h"
#include "rwne/query/similar.h"

namespace rwne {

enum Signal : std::size_t {
  kCosine,
  kCosineSquared,
  kCosineToNeighbours,  // To the mean direction of the query's neighbours.
  kCosineToNearestNeighbour,
  kLogDegree,
  kLogDegreeSquared,
  kLogTwoSteps,  // The walks' chances, relative to the query's best candidate.
  kLogThreeSteps,
  kLogDampedSteps,
  kRootOfSteps,
  kSignals
};
using Signals = std::array<float, kSignals>;

/// For vectors that cannot be trained again, and for graphs too small or too large to fit weights on.
inline constexpr Signals kUsualWeights{4, 0, 1, 0, 0.3F, 0, 0.3F, 0.4F, 0, 0};

class Recommender {
 public:
  struct Candidate {
    NodeId node;
    Signals signals;
  };

  /// Both must outlive this. Nodes are those of `graph`, and may lack a vector. `queries` is how many will follow.
  Recommender(const Graph& graph, const Vectors& vectors, std::size_t queries, ThreadPool& pool, const Hooks& hooks);

  /// For each of `nodes`: at least `least` candidates, if there are so many. None is the node or linked to it either
  /// way, and on a two-sided graph all are of the other side. Threads may ask at once.
  std::vector<std::vector<Candidate>> candidates(std::span<const NodeId> nodes, std::size_t least) const;

 private:
  std::vector<NodeId> choose(NodeId node, std::size_t least, std::span<const Answer> nearest,
                             const ShortWalks& walks) const;
  std::vector<Candidate> describe(NodeId node, std::span<const NodeId> chosen, const ShortWalks& walks) const;
  std::size_t side_for(NodeId node) const { return sides_.exist() ? 1 - sides_.of[node] : 0; }
  const Graph& links() const { return undirected_.nodes() > 0 ? undirected_ : given_; }

  const Graph& given_;
  const Sides& sides_;
  Graph undirected_;   // Empty if the given graph is.
  Matrix directions_;  // [nodes, dim]; zero without a vector.
  std::vector<float> strengths_;
  std::vector<std::vector<NodeId>> by_popularity_;          // Of each side.
  std::vector<std::unique_ptr<NeighbourSearch>> searches_;  // Of each side.
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<ShortWalks>> idle_walks_;
};

struct RecommendOptions {
  std::size_t top = 10;
  Signals weights = kUsualWeights;
  int threads = 0;  // 0: all cores.
};

/// Gives `sink` the best candidates for each of `nodes`. Scores compare only within one node's list.
void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks = {});

}  // namespace rwne
