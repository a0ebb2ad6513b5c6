#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

class ThreadPool;

/// What the input says of one edge.
enum class Direction {
  kUnstated,
  kUndirected,
  kDirected,
  kMatrixEntry,  // Directed, unless the whole matrix is symmetric.
};

/// What a column of ratings held.
struct Ratings {
  double least = NAN;
  double most = NAN;
  std::optional<double> dislike_below{};
  bool is_guessed = false;
};

/// What the builder changed on the way from edges to a graph.
struct Cleanup {
  std::uint64_t repeats = 0;
  std::uint64_t self_loops = 0;
  std::uint64_t zero_weights = 0;
  std::uint64_t missing_weights = 0;
  std::uint64_t dislikes = 0;
  bool met_weight = false;
  std::optional<Ratings> ratings{};
};

/// An edge as the input gave it.
struct GivenEdge {
  Edge ends;
  std::optional<double> weight;
};

/// Collects edges and makes a Graph. Repeats merge, and their weights add up; self-loops and zero weights are dropped.
class GraphBuilder {
 public:
  /// Each setting, if given, overrules what the edges say.
  explicit GraphBuilder(std::optional<bool> directed = {}, std::optional<bool> weighted = {})
      : directed_(directed), weighted_(weighted) {}

  NodeId add_node(std::string_view name) { return names_.add(name); }
  /// A node that is a source (side 0) or a target (side 1), which matters once sides are declared.
  NodeId add_end(std::string_view name, std::uint8_t side) {
    const NodeId id = names_.add(name);
    return sided_ ? sided_->node_of(id, side) : id;
  }
  /// From now on sources and targets are two kinds of node. Call it first, and then add nodes only as ends.
  void declare_sides(SideNames names, SharedId shared = SharedId::kTwoNodes) {
    sided_.emplace(std::move(names), shared);
  }
  /// For formats that name their nodes themselves.
  void set_kinds(Kinds kinds) { kinds_ = std::move(kinds); }
  bool has_sides() const { return sided_.has_value(); }
  bool sides_were_withdrawn() const { return sided_ && sided_->are_withdrawn(); }
  /// From now on an edge without a weight has the weight 1, so that its repeats add up.
  void count_repeats() { counts_repeats_ = true; }
  /// From now on an edge whose weight is under `least` is no edge, but a disliked pair.
  void dislike_below(double least) { dislike_below_ = least; }
  /// Says that the weights are ratings, of which only a pair's latest counts. With `finds_dislikes`, one under the
  /// middle of their scale is a dislike. Call it before the first edge.
  void take_ratings(bool finds_dislikes) {
    cleanup_.ratings.emplace();
    finds_dislikes_ = finds_dislikes;
  }
  /// From now on edges are facts of this relation. Call it before the first edge. They link unless `unlinks(name)`.
  void set_relation(std::string_view name, bool (*unlinks)(std::string_view) = nullptr);
  /// From now on edges have this time, in seconds since 1970. Call it before the first edge. NaN says that the time is
  /// not known, and such an edge is as old as the oldest.
  void set_time(double time) { time_ = time; }
  /// The oldest time of rows that came before these.
  void set_oldest_time(double time) { oldest_time_ = time; }
  /// From now on edges have this position among those of their source. Call it before the first edge.
  void set_position(double position) { position_ = position; }
  /// The times of the edges so far, for a reader that must correct them.
  std::span<double> times() { return times_; }
  void add_edge(std::string_view source, std::string_view target, std::optional<double> weight = {},
                Direction direction = Direction::kUnstated);
  /// For formats that number their nodes. Each number needs a name by the time of build().
  void add_edge(Edge edge, std::optional<double> weight, Direction direction);

  /// Makes room for so many edges in all.
  void reserve(std::size_t edges);

  /// For a format that may state its direction after its edges.
  void declare_directed() { any_directed_ = true; }
  /// For a table whose header names the one relation of its arcs.
  void name_arcs(std::string_view name) {
    declare_directed();
    set_relation(name);
  }

  Names& names() { return names_; }
  std::uint64_t edges_given() const {
    return edges_.size() + cleanup_.self_loops + cleanup_.zero_weights + cleanup_.dislikes;
  }

  /// Those so far, without self-loops and dislikes.
  std::span<const Edge> edges() const { return edges_; }
  const std::vector<GivenEdge>& first_edges() const { return first_edges_; }
  /// How many of the first edge's ends no other edge has.
  std::size_t ends_only_in_first_edge() const;
  /// Each node's side, where 0 is that of the sources. Empty if a node is both a source and a target.
  std::vector<KindId> sides_of_ends() const;

  /// Leaves the builder with nothing but its cleanup() and first_edges().
  Graph build(int most_threads = 1);
  const Cleanup& cleanup() const { return cleanup_; }

 private:
  struct Arc {
    NodeId source = 0;
    NodeId target = 0;
    std::size_t edge = 0;
    std::uint64_t place = 0;
  };

  template <typename Visit>
  void for_each_arc(const Graph& graph, ThreadPool& pool, std::size_t threads, const Visit& visit) const;
  void fill_rows(Graph& graph, ThreadPool& pool, std::size_t threads) const;
  void take_times_and_order(Graph& graph);
  double weight_divisor() const;
  static void require_weight(double weight);
  void keep_edges(const std::vector<bool>& is_kept);
  std::vector<bool> latest_of_each_pair(bool directed) const;
  void settle_ratings(Graph& graph);
  void take_facts(Graph& graph);

  std::optional<bool> directed_;
  std::optional<bool> weighted_;
  std::optional<double> dislike_below_;
  bool finds_dislikes_ = false;
  std::vector<Edge> disliked_;
  Names spellings_;  // Of relations, which are one if they differ only in letter case or Unicode form.
  Names folded_relations_;
  std::vector<RelationId> relation_of_spelling_;
  Relations relations_;
  RelationId relation_ = 0;
  std::vector<RelationId> relation_of_edge_;  // Empty until there is a second relation.
  Names names_;
  std::vector<Edge> edges_;
  std::vector<double> weights_;  // Empty until an edge has a weight.
  std::vector<bool> undirected_;
  std::optional<double> time_;
  double oldest_time_ = NAN;
  std::vector<double> times_;  // Empty without times.
  std::optional<double> position_;
  std::vector<double> positions_;  // Likewise.
  bool any_directed_ = false;
  bool from_matrix_ = false;
  bool counts_repeats_ = false;
  std::optional<SidedIds> sided_;
  Kinds kinds_;
  std::vector<GivenEdge> first_edges_;
  Cleanup cleanup_;
};

/// An edge for each of these arcs. The nodes have no names.
Graph undirected(const ArcView& arcs);
/// `graph` with those edges for its arcs.
Graph with_arcs_both_ways(Graph graph);

}  // namespace rwne
