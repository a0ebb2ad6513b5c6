#pragma once

// Helpers for formats that declare their nodes, by a count or by ids with labels.

#include <cstdint>
#include <string>
#include <string_view>

#include "rwne/input/formats/format.h"

namespace rwne {

/// A count of nodes in a file's header, within the limit.
std::uint64_t parse_node_count(std::string_view text);
/// A node's number from 1 to `count`, as an id from 0.
NodeId parse_node_number(std::string_view text, std::uint64_t count);
/// Refuses a count of nodes that the file's size cannot account for, before it takes memory.
void check_declared_nodes(std::uint64_t count, std::uint64_t entries);
/// Adds the nodes `prefix`+`first`, `prefix`+(`first`+1) and so on. `listed` of them have lines of their own.
void add_numbered_nodes(GraphBuilder& builder, std::uint64_t count, std::uint64_t first, std::string_view prefix = "",
                        std::uint64_t listed = 0);

/// The graph of a matrix. Its rows and columns are the same nodes if they are as many, unless graph.sides is true.
class MatrixGraph {
 public:
  MatrixGraph(ReadContext& context, std::uint64_t rows, std::uint64_t columns);
  bool is_two_sided() const { return two_sided_; }
  /// `direction` holds where the graph has one side.
  void add(std::size_t row, std::size_t column, std::optional<double> weight,
           Direction direction = Direction::kMatrixEntry) const;
  /// Names the nodes by their numbers, from `first`. Call it last.
  void name_nodes(std::uint64_t first) const;

 private:
  ReadContext& context_;
  std::uint64_t rows_, columns_;
  bool two_sided_;
};

/// Tells the builder that its first `left` nodes are one side, and the others the other.
void split_into_sides(ReadContext& context, std::size_t left, bool prefixed);

/// Gathers labels while nodes are read by id, and then names the nodes by them if graph.names and the labels allow.
class NodeLabels {
 public:
  void add(NodeId node, std::string_view label);
  /// Under "auto", labels are used if `preferred` and each node has its own.
  void apply(ReadContext& context, bool preferred) const;

 private:
  Names labels_;
  std::vector<NodeId> label_of_;
};

}  // namespace rwne
