#include "rwne/graph/nodes/features.h"

#include <numeric>

#include "rwne/support/checksum.h"

namespace rwne {
namespace {

// To the last row of `to`, from its column `first` on.
void add_cells(const SparseRows& from, std::size_t row, std::size_t first, SparseRows& to) {
  for (std::uint64_t i = from.offsets[row]; i < from.offsets[row + 1]; ++i) {
    to.columns.push_back(static_cast<std::uint32_t>(first + from.columns[i]));
    to.values.push_back(from.values[i]);
  }
}

}  // namespace

SparseRows SparseRows::transposed() const {
  SparseRows other{std::vector<std::uint64_t>(width + 1), columns, values, rows()};
  for (const std::uint32_t column : columns) ++other.offsets[column + 1];
  std::partial_sum(other.offsets.begin(), other.offsets.end(), other.offsets.begin());
  std::vector<std::uint64_t> next(other.offsets);
  for (std::uint32_t row = 0; row < rows(); ++row) {
    for (std::uint64_t i = offsets[row]; i < offsets[row + 1]; ++i) {
      const std::uint64_t place = next[columns[i]]++;
      other.columns[place] = row;
      other.values[place] = values[i];
    }
  }
  return other;
}

std::string Features::checksum() const {
  if (!exist()) return "";
  Checksum sum;
  sum.add_values(std::span(matrix.offsets));
  sum.add_values(std::span(matrix.columns));
  sum.add_values(std::span(matrix.values));
  return sum.hex();
}

std::vector<std::uint32_t> Features::own_numbers() const {
  std::vector<std::uint32_t> own;
  for (std::uint32_t column = 0; column < source_of.size(); ++column) {
    if (type_of(column) == ColumnType::kOwnNumbers) own.push_back(column);
  }
  return own;
}

void Features::append(const Features& other) {
  for (const std::uint32_t source : other.source_of) source_of.push_back(source + columns.size());
  for (FeatureColumn column : other.columns) {
    column.file = static_cast<std::uint8_t>(column.file + files.size());
    columns.push_back(std::move(column));
  }
  matrix = side_by_side(matrix, other.matrix);
  files.insert(files.end(), other.files.begin(), other.files.end());
  notes.insert(notes.end(), other.notes.begin(), other.notes.end());
  warnings.insert(warnings.end(), other.warnings.begin(), other.warnings.end());
  unknown_nodes += other.unknown_nodes;
  empty_cells += other.empty_cells;
}

SparseRows some_rows(const SparseRows& matrix, std::span<const NodeId> rows) {
  SparseRows some;
  some.width = matrix.width;
  for (const NodeId row : rows) {
    add_cells(matrix, row, 0, some);
    some.offsets.push_back(some.values.size());
  }
  return some;
}

SparseRows side_by_side(const SparseRows& left, const SparseRows& right) {
  SparseRows both;
  both.width = left.width + right.width;
  for (std::size_t row = 0; row < left.rows(); ++row) {
    add_cells(left, row, 0, both);
    add_cells(right, row, left.width, both);
    both.offsets.push_back(both.values.size());
  }
  return both;
}

}  // namespace rwne
