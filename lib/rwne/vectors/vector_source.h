#pragma once

#include <algorithm>
#include <functional>

#include "rwne/graph/kinds.h"
#include "rwne/graph/predictor.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// Vectors that are read a block at a time, so that an export needs no memory for all of them.
struct VectorSource {
  const Names& names;
  std::size_t dim;
  std::function<void(std::size_t first_row, Rows out)> read;

  /// Calls `visit(row, values)` on each vector in order.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    const std::size_t block_rows = std::min(names.size(), (std::size_t{1} << 20) / dim + 1);
    Matrix block(block_rows, dim);
    for (std::size_t first = 0; first < names.size(); first += block_rows) {
      const Rows rows = block.view().slice(0, std::min(block_rows, names.size() - first));
      read(first, rows);
      for (std::size_t i = 0; i < rows.rows; ++i) visit(first + i, std::span<const float>(rows.row(i)));
    }
  }
};

/// What some formats need besides the names and the numbers.
struct ExportDetails {
  Kinds kinds{};
  bool for_recommending = false;
  std::string table{};
  std::shared_ptr<const Predictor> predictor{};  // For the directed score of TorchScript and ONNX.

  /// Whether the vectors for recommending rank this row.
  bool is_target(NodeId row) const { return !kinds.exist() || kinds.of[row] == kinds.main_link().target; }
};

inline std::string_view raw_bytes(std::span<const float> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace rwne
