#pragma once

// Products of tall matrices and factors of small ones. The small ones go through Eigen, on one thread. For the tall
// ones, a BLAS would sum in an order that depends on its threads; here the pieces and their order are fixed.

#include <vector>

#include "rwne/graph/nodes/features.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne::kernels {

/// A small square matrix, row after row.
struct Square {
  explicit Square(std::size_t side) : size(side), values(side * side) {}
  double& operator()(std::size_t row, std::size_t column) { return values[row * size + column]; }
  double operator()(std::size_t row, std::size_t column) const { return values[row * size + column]; }

  std::size_t size;
  std::vector<double> values;
};

/// `columns`, rounded up so that the kernels meet no partly filled register.
constexpr std::size_t in_whole_registers(std::size_t columns) {
  constexpr std::size_t kFloatsInRegister = 8;
  return (columns + kFloatsInRegister - 1) / kFloatsInRegister * kFloatsInRegister;
}

/// Fills the first rows.rows columns of `out` [rows.columns, at least rows.rows].
void transpose(ConstRows rows, Rows out);

/// aᵀb, for `a` and `b` of one shape.
Square inner_products(ConstRows a, ConstRows b, ThreadPool& pool);

/// Replaces `rows` [n, size] with rows × `map`.
void apply_map(Rows rows, const Square& map, ThreadPool& pool);

/// out [a.rows(), k] = a × b [a.width, k]
void multiply(const SparseRows& a, ConstRows b, Rows out, ThreadPool& pool);

/// The X with `symmetric` × X = `right`, where `symmetric` is positive definite.
Square solve(Square symmetric, Square right);

/// The upper triangular R with Rᵀ × `symmetric` × R = I. A direction that `symmetric` lacks gets a zero column.
Square whitening_map(Square symmetric);

/// `symmetric`, which has no negative eigenvalue, with each eigenvalue e replaced by (e / the largest + floor)^power.
/// Zeros give the identity.
Square relative_power(Square symmetric, double power, double floor);

/// Makes `symmetric` diagonal, and returns its eigenvectors as columns.
Square diagonalise(Square& symmetric);

}  // namespace rwne::kernels
