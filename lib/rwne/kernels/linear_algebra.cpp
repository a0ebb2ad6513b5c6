#include "rwne/kernels/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/Jacobi>
#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/kernels/products.h"

namespace rwne::kernels {
namespace {

constexpr std::size_t kBlockRows = 256;   // A block stays in cache.
constexpr std::size_t kPartialSums = 16;  // Fixed, so that the order of a sum does not depend on the threads.

using SquareView = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

SquareView view_of(Square& square) {
  const auto side = static_cast<Eigen::Index>(square.size);
  return {square.values.data(), side, side};
}

}  // namespace

void transpose(ConstRows rows, Rows out) {
  for (std::size_t row = 0; row < rows.rows; ++row) {
    for (std::size_t column = 0; column < rows.columns; ++column) out[column][row] = rows[row][column];
  }
}

Square inner_products(ConstRows a, ConstRows b, ThreadPool& pool) {
  const std::size_t size = a.columns;
  const std::size_t grain = (a.rows / kPartialSums / kBlockRows + 1) * kBlockRows;
  std::vector<Square> parts((a.rows + grain - 1) / grain, Square(size));
  pool.for_ranges(a.rows, grain, [&](std::size_t begin, std::size_t end) {
    std::vector<float> products(size * size);
    for (std::size_t first = begin; first < end; first += kBlockRows) {
      multiply({a[first], 1, size}, b.slice(first, std::min(first + kBlockRows, end)), {products.data(), size, size});
      for (std::size_t i = 0; i < products.size(); ++i) parts[begin / grain].values[i] += products[i];
    }
  });
  Square sum(size);
  for (Square& part : parts) view_of(sum) += view_of(part);
  return sum;
}

void apply_map(Rows rows, const Square& map, ThreadPool& pool) {
  const std::vector<float> factors(map.values.begin(), map.values.end());
  pool.for_ranges(rows.rows, kBlockRows, [&](std::size_t begin, std::size_t end) {
    std::vector<float> mapped((end - begin) * map.size);
    multiply({rows[begin], map.size, 1}, {factors.data(), map.size, map.size}, {mapped.data(), end - begin, map.size});
    std::copy(mapped.begin(), mapped.end(), rows[begin]);
  });
}

void multiply(const SparseRows& a, ConstRows b, Rows out, ThreadPool& pool) {
  pool.for_ranges(a.rows(), kBlockRows, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      const std::size_t count = a.offsets[row + 1] - a.offsets[row];
      sum_rows(b, std::span(a.columns).subspan(a.offsets[row], count), a.values.data() + a.offsets[row], out[row]);
    }
  });
}

Square solve(Square symmetric, Square right) {
  SquareView unknowns = view_of(right);
  view_of(symmetric).ldlt().solveInPlace(unknowns);
  return right;
}

// Gram-Schmidt on the unit vectors, under the inner product that `symmetric` defines. Eigen's Cholesky factors would
// refuse a matrix that lacks a direction, or reorder the directions.
Square whitening_map(Square symmetric) {
  constexpr double kLeastShareLeft = 1e-6;  // Of a direction's squared length. Less is the rounding of float32 sums.
  Square result(symmetric.size);
  SquareView map = view_of(result);
  SquareView products = view_of(symmetric);
  const Eigen::VectorXd whole_squares = products.diagonal();
  map.setIdentity();
  for (Eigen::Index k = 0; k < map.cols(); ++k) {
    const bool is_new = products(k, k) > kLeastShareLeft * whole_squares[k];
    const double scale = is_new ? 1 / std::sqrt(products(k, k)) : 0;
    const Eigen::Index later = map.cols() - k - 1;
    const Eigen::RowVectorXd overlaps = scale * products.row(k).tail(later);
    map.col(k) *= scale;
    map.rightCols(later) -= map.col(k) * overlaps;
    products.bottomRightCorner(later, later) -= overlaps.transpose() * overlaps;
  }
  return result;
}

Square relative_power(Square symmetric, double power, double floor) {
  SquareView matrix = view_of(symmetric);
  if (matrix.isZero(0)) matrix.setIdentity();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solved(matrix);
  const Eigen::ArrayXd shares = solved.eigenvalues().array().max(0) / solved.eigenvalues().maxCoeff();
  const Eigen::MatrixXd half = solved.eigenvectors() * (shares + floor).pow(power / 2).matrix().asDiagonal();
  matrix = half * half.transpose();
  return symmetric;
}

// Jacobi's method: each rotation zeroes one pair of entries. Eigen's own solver gives some eigenvectors the other sign,
// which would flip columns of the vectors of a stored run when it is resumed.
Square diagonalise(Square& symmetric) {
  constexpr int kMostSweeps = 30;       // It takes about ten.
  constexpr double kNegligible = 1e-6;  // Of the two diagonal entries.
  Square result(symmetric.size);
  SquareView vectors = view_of(result);
  SquareView matrix = view_of(symmetric);
  vectors.setIdentity();
  bool rotated = true;
  for (int sweep = 0; sweep < kMostSweeps && rotated; ++sweep) {
    rotated = false;
    for (Eigen::Index p = 0; p < matrix.cols(); ++p) {
      for (Eigen::Index q = p + 1; q < matrix.cols(); ++q) {
        if (std::abs(matrix(p, q)) <= kNegligible * (std::abs(matrix(p, p)) + std::abs(matrix(q, q)))) continue;
        rotated = true;
        const double angle = std::atan(2 * matrix(p, q) / (matrix(q, q) - matrix(p, p))) / 2;
        const Eigen::JacobiRotation<double> rotation(std::cos(angle), std::sin(angle));
        matrix.applyOnTheLeft(p, q, rotation.transpose());
        matrix.applyOnTheRight(p, q, rotation);
        vectors.applyOnTheRight(p, q, rotation);
      }
    }
  }
  return result;
}

}  // namespace rwne::kernels
