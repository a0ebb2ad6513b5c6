#pragma once

#include <cstdint>
#include <optional>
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

SparseRows some_rows(const SparseRows& matrix, std::span<const NodeId> rows);
/// Both have as many rows.
SparseRows side_by_side(const SparseRows& left, const SparseRows& right);

enum class ColumnType : std::uint8_t {
  kLeftOut,
  kNumbers,
  kOwnNumbers,  // One of a few measures of the node, such as a price. Vectors also hold it unsmoothed.
  kCategories,
  kWords,
};

/// A column as its file has it. One of categories or words becomes many columns of the matrix.
struct FeatureColumn {
  std::string name;
  ColumnType type = ColumnType::kNumbers;
  std::string why{};  // Empty unless the column is a table's.
  std::uint8_t file = 0;
};

/// What is known of each node besides its edges.
struct Features {
  SparseRows matrix;  // A row per node of the graph, or none. NaN marks an empty cell among numbers.
  std::size_t nodes_without = 0;
  std::size_t unknown_nodes = 0;  // In the file, and not in the graph.
  std::size_t empty_cells = 0;
  std::vector<std::string> notes;
  std::vector<std::string> warnings{};
  std::vector<FeatureColumn> columns{};
  std::vector<std::uint32_t> source_of{};  // [matrix.width]: its place among `columns`. Empty if all are plain numbers.
  std::vector<std::string> files{};
  std::size_t new_nodes = 0;  // That only the features name.

  bool exist() const { return matrix.rows() > 0; }
  bool describe(NodeId node) const { return exist() && matrix.offsets[node + 1] > matrix.offsets[node]; }
  ColumnType type_of(std::uint32_t column) const {
    return source_of.empty() ? ColumnType::kNumbers : columns[source_of[column]].type;
  }
  /// The columns of the matrix that have the type kOwnNumbers.
  std::vector<std::uint32_t> own_numbers() const;
  /// Puts the columns of another file after these. Both have a row for each node.
  void append(const Features& other);
  /// Empty if there are none.
  std::string checksum() const;
};

/// Collects the cells of named nodes, in any order.
class FeaturesBuilder {
 public:
  static constexpr std::uint32_t kItsOwnSource = UINT32_MAX;

  /// Throws ContentError if the node has come before.
  void start_node(std::string_view name);
  /// To the node last started. `column` is any name, and `source` the number of the file's column that it comes from.
  /// Throws ContentError if `value` is infinite.
  void add(std::string_view column, double value, std::uint32_t source = kItsOwnSource);
  /// The file's columns. A source without a place among them holds numbers.
  void describe_sources(std::vector<FeatureColumn> sources) { sources_ = std::move(sources); }
  void count_empty_cell() { ++empty_cells_; }
  Names& nodes() { return nodes_; }
  const Names& nodes() const { return nodes_; }
  Names columns_but_words() const;
  /// Columns are numbered in the order of their names, so the order of the file does not matter.
  Features build(const Names& graph_nodes) const;

 private:
  bool is_word(std::uint32_t column) const;
  std::vector<std::uint32_t> kept_columns() const;
  void describe(const std::vector<std::uint32_t>& kept, Features& features) const;

  Names nodes_;
  Names columns_;
  std::vector<std::uint32_t> source_of_;  // Of each of `columns_`.
  std::vector<FeatureColumn> sources_;
  SparseRows cells_;
  std::size_t empty_cells_ = 0;
};

}  // namespace rwne
