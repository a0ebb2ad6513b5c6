#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "rwne/graph/facts.h"
#include "rwne/graph/names.h"
#include "rwne/graph/nodes/features.h"
#include "rwne/graph/sides.h"

namespace rwne {

struct Edge {
  NodeId source;
  NodeId target;
  auto operator<=>(const Edge&) const = default;
};

/// One row of the input that has a time. An edge has as many as it was listed.
struct TimedEdge {
  Edge ends;      // With the lesser node first, unless the graph is directed.
  double time;    // In seconds since the start of 1970.
  double weight;  // Its part of the edge's weight; 0 where repeats do not add up.
  auto operator<=>(const TimedEdge&) const = default;
};
/// Sorted, so the rows of one edge stand together, oldest first.
using History = std::vector<TimedEdge>;

/// One row of a table that has times or positions. Whichever it lacks is 0.
struct OrderedRow {
  NodeId source;
  NodeId target;
  double time;
  double position;

  /// A source's rows of one moment are a *basket*.
  std::pair<double, double> moment() const { return {time, position}; }
  bool operator==(const OrderedRow&) const = default;
};
/// The rows of each source stand together, oldest first, and within a basket as the file had them.
using Order = std::vector<OrderedRow>;

/// A graph in compressed sparse rows. Each row is sorted and has no repeat and no self-loop; weights are positive.
/// An undirected edge is two arcs. GraphBuilder and read_graph make these.
struct Graph {
  Names names;
  std::vector<std::uint64_t> offsets{0};  // [nodes + 1]
  std::vector<NodeId> targets;            // [arcs]
  std::vector<float> weights;             // [arcs], or empty when unweighted
  bool directed = false;
  Kinds kinds{};
  Features features{};
  std::vector<Edge> disliked{};  // Pairs that are never to be recommended: sorted, each with its lesser node first.
  std::vector<NodeId> lone{};    // Sorted. They have features and no edges, so their vectors come from their features.
  History history{};             // Empty without times. The edges of linked tables have none.
  double row_weight = 1;         // What a row of weight 1 in the graph's own table adds to `weights`.
  Relations relations{};         // Empty where the input names none.
  Facts facts{};              // Empty where the arcs say all, as of one relation. Else those that link make the arcs.
  History dislike_history{};  // Each rating that is a dislike, with its direction and any time.
  Order order{};              // Sorted by source. Empty without times or positions.

  std::size_t nodes() const { return offsets.size() - 1; }
  std::uint64_t edges() const { return directed ? targets.size() : targets.size() / 2; }
  bool weighted() const { return !weights.empty(); }
  bool is_typed() const { return are_typed(relations, directed); }
  std::size_t degree(std::size_t node) const { return offsets[node + 1] - offsets[node]; }
  std::span<const NodeId> neighbours(std::size_t node) const { return {targets.data() + offsets[node], degree(node)}; }
  float weight(std::uint64_t arc) const { return weighted() ? weights[arc] : 1.0F; }
  /// The total weight of the arcs that leave `node`.
  double strength(std::size_t node) const;
  bool has_arc(NodeId source, NodeId target) const {
    const auto row = neighbours(source);
    return std::binary_search(row.begin(), row.end(), target);
  }

  /// Calls `visit(edge, weight)` once for each edge.
  template <typename Visit>
  void for_each_edge(const Visit& visit) const {
    for (NodeId node = 0; node < nodes(); ++node) {
      for (std::uint64_t arc = offsets[node]; arc < offsets[node + 1]; ++arc) {
        if (directed || node < targets[arc]) visit(Edge{node, targets[arc]}, weight(arc));
      }
    }
  }

  /// Nodes with no way out.
  std::size_t dead_ends() const;
  /// Appends a node without edges, whose name must be new. It has a `kind` if the graph has kinds.
  NodeId add_node(std::string_view name, std::optional<KindId> kind);
  std::size_t bytes() const;
  /// Of all that the walks see: names and their order, arcs, weights, times, direction and relations.
  std::string checksum() const;
};

/// A graph's arcs, wherever they lie: in a Graph, or in a mapped file.
struct ArcView {
  ArcView() = default;
  ArcView(const Graph& graph)
      : offsets(graph.offsets),
        targets(graph.targets),
        weights(graph.weights),
        directed(graph.directed),
        lone(graph.lone) {}

  std::size_t nodes() const { return offsets.size() - 1; }
  std::size_t degree(std::size_t node) const { return offsets[node + 1] - offsets[node]; }
  std::span<const NodeId> neighbours(std::size_t node) const { return targets.subspan(offsets[node], degree(node)); }
  bool weighted() const { return !weights.empty(); }
  float weight(std::uint64_t arc) const { return weighted() ? weights[arc] : 1.0F; }
  double strength(std::size_t node) const;
  bool has_arc(NodeId source, NodeId target) const {
    const auto row = neighbours(source);
    return std::binary_search(row.begin(), row.end(), target);
  }
  /// Its place in `targets`.
  std::optional<std::uint64_t> find_arc(NodeId source, NodeId target) const;

  std::span<const std::uint64_t> offsets;
  std::span<const NodeId> targets;
  std::span<const float> weights;
  bool directed = false;
  std::span<const NodeId> lone;
};

}  // namespace rwne
