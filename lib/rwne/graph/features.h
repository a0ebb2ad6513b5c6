#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

/// A matrix in compressed sparse rows.
struct SparseRows {
  std::vector<std::uint64_t> offsets{0};  // [rows + 1]
  std::vector<std::uint32_t> columns;
  std::vector<float> values;
  std::size_t width = 0;

  std::size_t rows() const { return offsets.size() - 1; }
  SparseRows transposed() const;
};

/// What is known of each node besides its edges.
struct Features {
  SparseRows matrix;  // A row per node of the graph, or none. NaN marks an empty cell among numbers.
  std::size_t nodes_without = 0;
  std::size_t unknown_nodes = 0;  // In the file, and not in the graph.
  std::size_t empty_cells = 0;
  std::vector<std::string> notes;
  std::vector<std::string> warnings{};

  bool exist() const { return matrix.rows() > 0; }
  /// Empty if there are none.
  std::string checksum() const;
};

/// Collects the cells of named nodes, in any order.
class FeaturesBuilder {
 public:
  /// Throws ContentError if the node has come before.
  void start_node(std::string_view name);
  /// To the node last started. `column` is any name. Throws ContentError if `value` is infinite.
  void add(std::string_view column, double value);
  void count_empty_cell() { ++empty_cells_; }
  Names& nodes() { return nodes_; }
  const Names& columns() const { return columns_; }
  /// Columns are numbered in the order of their names, so the order of the file does not matter.
  Features build(const Names& graph_nodes) const;

 private:
  Names nodes_;
  Names columns_;
  SparseRows cells_;
  std::size_t empty_cells_ = 0;
};

}  // namespace rwne
