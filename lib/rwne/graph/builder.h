#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

/// What the input says of one edge.
enum class Direction {
  kUnstated,
  kUndirected,
  kDirected,
  kMatrixEntry,  // Directed, unless the whole matrix is symmetric.
};

/// What the builder changed on the way from edges to a graph.
struct Cleanup {
  std::uint64_t repeats = 0;
  std::uint64_t self_loops = 0;
  std::uint64_t zero_weights = 0;
  std::uint64_t missing_weights = 0;
};

/// Collects edges and makes a Graph. Repeats merge, and their weights add up; self-loops and zero weights are dropped.
class GraphBuilder {
 public:
  /// Each setting, if given, overrules what the edges say.
  explicit GraphBuilder(std::optional<bool> directed = {}, std::optional<bool> weighted = {})
      : directed_(directed), weighted_(weighted) {}

  NodeId add_node(std::string_view name) { return names_.add(name); }
  void add_edge(std::string_view source, std::string_view target, std::optional<double> weight = {},
                Direction direction = Direction::kUnstated);
  /// For formats that number their nodes. Each number needs a name by the time of build().
  void add_edge(Edge edge, std::optional<double> weight, Direction direction);

  /// For a format that may state its direction after its edges.
  void declare_directed() { any_directed_ = true; }

  Names& names() { return names_; }
  std::uint64_t edges_given() const { return edges_.size() + cleanup_.self_loops + cleanup_.zero_weights; }

  /// Leaves the builder with nothing but its cleanup().
  Graph build();
  const Cleanup& cleanup() const { return cleanup_; }

 private:
  void fill_rows(Graph& graph) const;

  std::optional<bool> directed_;
  std::optional<bool> weighted_;
  Names names_;
  std::vector<Edge> edges_;
  std::vector<double> weights_;  // Empty until an edge has a weight.
  std::vector<bool> undirected_;
  bool any_directed_ = false;
  bool from_matrix_ = false;
  Cleanup cleanup_;
};

}  // namespace rwne
