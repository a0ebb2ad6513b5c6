#pragma once

// The candidates for a node's missing edges: the nodes that short walks reach most, its nearest vectors, and the most
// popular nodes. signals.h says what is known of each, and fit_ranking.h finds the weights that rank them.

#include <memory>
#include <mutex>

#include "rwne/graph/vectors.h"
#include "rwne/query/known_graph.h"
#include "rwne/query/lone_candidates.h"
#include "rwne/query/neighbour_search.h"
#include "rwne/query/signals.h"

namespace rwne {

/// Threads may ask at once.
class Recommender {
 public:
  using Candidate = rwne::Candidate;
  using Searches = std::vector<NeighbourSearch>;  // For the nearest vectors of each kind.
  using Visit = std::function<void(std::size_t query, std::vector<Candidate> candidates)>;

  /// `vectors` must outlive this. Nodes are those of `graph`, and may lack a vector.
  Recommender(KnownGraph graph, const Vectors& vectors, const Hooks& hooks);
  /// The form of release 0.1. `graph` must outlive this too.
  Recommender(const Graph& graph, const Vectors& vectors, std::size_t /*queries*/, ThreadPool& /*pool*/,
              const Hooks& hooks)
      : Recommender(KnownGraph(borrowed(graph)), vectors, hooks) {}

  const Names& names() const { return *graph_.names; }
  const Kinds& kinds() const { return graph_.sides; }
  /// The kind of the candidates of `node`: `among`, or else the one at the other end of its first table.
  KindId offered_kind(NodeId node, std::optional<KindId> among) const;
  /// Whether each node has the number of its row among the vectors.
  bool numbers_nodes_as_rows() const { return rows_by_node_.rows() == 0; }

  /// The quickest searches for asking about all of `nodes`.
  Searches searches_for(std::span<const NodeId> nodes, ThreadPool& pool, const Hooks& hooks,
                        std::optional<KindId> among = {}) const;
  /// Gives `visit` at least `least` candidates for each of `nodes`, if there are so many. None is the node or linked to
  /// it either way, and all are of its offered_kind().
  void for_candidates(std::span<const NodeId> nodes, std::size_t least, const Searches& searches, const Visit& visit,
                      std::optional<KindId> among = {}) const;
  /// The same as lists, by exact searches.
  std::vector<std::vector<Candidate>> candidates(std::span<const NodeId> nodes, std::size_t least) const;

 private:
  void match_vectors(const Vectors& vectors, const Hooks& hooks);
  std::vector<NodeId> offered_from(KindId kind, std::span<const NodeId> nodes, std::optional<KindId> among) const;
  bool may_offer(NodeId node, NodeId other) const;
  std::vector<NodeId> choose(NodeId node, KindId kind, std::size_t least, std::span<const Answer> nearest,
                             const ShortWalks& walks) const;
  std::unique_ptr<ShortWalks> take_idle_walks() const;

  KnownGraph graph_;
  Matrix rows_by_node_;  // Only where the vectors have other rows than the graph has nodes; zero without a vector.
  ConstRows vectors_;    // [nodes, dim]
  std::vector<float> strengths_;
  std::vector<std::vector<NodeId>> by_popularity_;  // Of each kind, without lone nodes.
  Searches exact_searches_;
  std::optional<LoneCandidates> lone_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<ShortWalks>> idle_walks_;  // Each has room for all nodes, so it is used again.
};

}  // namespace rwne
