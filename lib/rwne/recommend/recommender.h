#pragma once

// The candidates for a node's missing edges: the nodes that short walks reach most, its nearest vectors, and the most
// popular nodes. signals.h says what is known of each, and fit_ranking.h finds the weights that rank them.

#include <map>
#include <memory>
#include <mutex>

#include "rwne/config/config.h"
#include "rwne/graph/vectors.h"
#include "rwne/recommend/order_signals.h"
#include "rwne/recommend/ranking.h"
#include "rwne/recommend/relation_signals.h"
#include "rwne/recommend/shelf.h"
#include "rwne/support/lazy.h"

namespace rwne {

/// Some nodes, each with some others.
using EndsByNode = std::map<NodeId, std::vector<NodeId>>;

/// What may be recommended, for the askers of one call.
struct Stock {
  std::optional<KindId> among;  // The kind of the candidates; by default each node's partner kind.
  Allowed allowed{};
  bool again = false;  // The asker's own items too.
  bool wants_nearest_vectors = true;
  bool wants_further_signals = true;
  std::optional<RelationId> relation{};  // By default the usual one between the kinds.
  bool reverse = false;
  const EndsByNode* given = nullptr;  // If set, each asker's candidates are these, sorted, whatever they are.
  // Recommender::fill() sets these, for each kind.
  std::vector<std::shared_ptr<const Shelf>> shelves{};
  std::vector<NeighbourSearch> searches{};
};

/// The candidates of one asker, in the order of their nodes. It lives during one call of a Visit.
struct Offer {
  std::vector<Candidate> candidates;
  /// The asker's items that add most to one of these.
  std::function<std::vector<NodeId>(const Candidate&, const Signals&)> reasons_for;
  /// The typed walk that adds most to one of these. Empty if there is none.
  std::function<std::vector<Step>(NodeId)> walk_to;
  NodeId walk_start = kNoNode;  // The asker, or the stand-in of one without edges.
  Way way = kNoWay;
  /// Adds the signals of kOfItsNeighbours to the candidates that are left.
  std::function<void(std::span<Candidate>)> complete = nullptr;
};

/// Who asks a question of order.
struct TrailAsker {
  OrderQuestion question;
  NodeId node = kNoNode;
  std::span<const NodeId> later{};  // Oldest first. They come after the node's own rows.
  std::optional<double> time{};     // Of the question, if that is not now.
};

/// Threads may ask at once.
class Recommender {
 public:
  using Visit = std::function<void(std::size_t query, Offer& offer)>;

  /// `vectors` must outlive this. Nodes are those of `graph`, and may lack a vector. `half_life` is walk.half_life.
  Recommender(KnownGraph graph, const Vectors& vectors, const Hooks& hooks, double half_life = kFromGraph);

  const Names& names() const { return *graph_.names; }
  const Kinds& kinds() const { return graph_.kinds; }
  const KnownGraph& graph() const { return graph_; }
  /// A row for each node, which is zero if it has no vector.
  ConstRows vectors() const { return evidence_.vectors; }
  bool has_times() const { return !graph_.history.empty(); }
  /// The kind of the candidates of `node`: `among`, or else the one at the other end of its first table.
  KindId offered_kind(NodeId node, std::optional<KindId> among) const;
  /// The same, where `stock` may name a relation.
  KindId offered_kind(NodeId node, const Stock& stock) const;
  /// At least one, which may have no name.
  const Relations& relations() const { return graph_.facts.relations; }
  /// Null unless the graph has a direction or several relations.
  const TypedGraph* typed_graph() const { return relations_ ? &relations_->graph : nullptr; }
  /// What `node` asks for; kNoWay where the edges only link. Throws InputError if that is open, or its kind has no such
  /// edges.
  Way way_for(NodeId node, const Stock& stock) const;
  /// Whether each node has the number of its row among the vectors.
  bool numbers_nodes_as_rows() const { return rows_by_node_.rows() == 0; }

  /// The logarithm of how many edges the node has gained of late or, without times, has at all.
  float log_popularity(NodeId node) const;
  /// The node as anyone's candidate, with only the signals of popularity.
  Candidate by_popularity(NodeId node) const;

  /// Gives `stock` its shelves, and exact searches.
  void fill(Stock& stock) const;
  /// Lets `stock` take its candidates of `kind` through `cells`, which hold all such nodes, and are the same each time.
  void use_index(Stock& stock, KindId kind, const std::shared_ptr<const IndexCells>& cells) const;
  /// The same through cells that it cuts now, if the shelf is large.
  void use_new_index(Stock& stock, KindId kind, int threads, const Hooks& hooks) const;

  /// Gives `visit` at least `least` candidates for each of `nodes`, if `stock` has so many. None is the node or is
  /// disliked by it, and all are of its offered_kind().
  void for_candidates(std::span<const NodeId> nodes, std::size_t least, const Stock& stock, const Visit& visit) const;
  /// The same for a `node` that has the `later` items too, or for a visitor, kNoNode, who has only those. For a visitor
  /// `stock.among` must be set. A visitor asks for a way only if `stock` names a relation, and then has the items by
  /// it.
  void for_items(NodeId node, std::span<const NodeId> later, std::size_t least, const Stock& stock,
                 const Visit& visit) const;
  /// The same for a question of order, whose answers are targets of the graph's own table.
  void for_trail(const TrailAsker& asker, const OrderEvidence& order, std::size_t least, const Stock& stock,
                 const Visit& visit) const;

  /// The `top` that have the most edges, or the most in the last week, with that number. `node` may be kNoNode.
  std::vector<Answer> most_popular(NodeId node, std::size_t top, const Stock& stock, bool of_last_week) const;

 private:
  struct Walks {
    ShortWalks plain;
    std::optional<RelationSignals> typed{};
  };
  class BorrowedWalks;

  Asker asker_for(NodeId node, std::span<const NodeId> items, ConstRows direction, const Stock& stock) const;
  void match_vectors(const Vectors& vectors, const Hooks& hooks);
  std::span<const NodeId> stand_ins(NodeId node) const;
  NodeId with_edges_for(NodeId node) const { return stand_ins(node).empty() ? node : stand_ins(node)[0]; }
  std::vector<NodeId> items_of(NodeId node, std::span<const NodeId> later) const;
  void start_walks(NodeId node, std::span<const NodeId> later, ShortWalks& walks) const;
  std::vector<TrailRow> trail_of(const TrailAsker& asker, const Sequences& sequences) const;
  std::vector<NodeId> offered_from(KindId kind, std::span<const NodeId> nodes, const Stock& stock) const;
  AnswerLists nearest_to(ConstRows directions, std::span<const NodeId> nodes, KindId kind, std::size_t least,
                         const Stock& stock) const;
  void make_offer(const Asker& asker, KindId kind, std::size_t least, std::span<const Answer> nearest,
                  const Stock& stock, Walks& walks, const std::function<void(Offer&)>& visit) const;

  KnownGraph graph_;
  Matrix rows_by_node_;  // Only where the vectors have other rows than the graph has nodes; zero without a vector.
  std::optional<Trends> trends_;
  Evidence evidence_;  // Its graph is weighted by age.
  std::vector<float> strengths_;
  std::vector<std::shared_ptr<const Shelf>> shelves_;  // Of each kind, with all its nodes.
  std::vector<Lazy<std::vector<NodeId>>> stand_ins_;   // Of each lone node.
  std::vector<Lazy<NeighbourSearch>> indexed_;         // Of each whole shelf.
  std::optional<RelationEvidence> relations_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Walks>> idle_walks_;  // Each has room for all nodes, so it is used again.
};

}  // namespace rwne
