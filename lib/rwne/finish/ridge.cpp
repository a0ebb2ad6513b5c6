#include "rwne/finish/ridge.h"

#include <algorithm>
#include <utility>

#include "rwne/kernels/linear_algebra.h"

namespace rwne {
namespace {

// The inner product of each column of `a` with the same of `b`.
std::vector<double> column_products(ConstRows a, ConstRows b) {
  std::vector<double> sums(a.columns);
  for (std::size_t row = 0; row < a.rows; ++row) {
    for (std::size_t column = 0; column < a.columns; ++column) sums[column] += double{a[row][column]} * b[row][column];
  }
  return sums;
}

std::vector<float> ratios(const std::vector<double>& above, const std::vector<double>& below) {
  std::vector<float> result(above.size());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = below[i] > 0 ? static_cast<float>(above[i] / below[i]) : 0;
  return result;
}

}  // namespace

Matrix solve_ridge(const SparseRows& examples, Matrix products, double penalty, ThreadPool& pool, double precision) {
  constexpr int kMostSteps = 40;
  const SparseRows transposed = examples.transposed();
  const std::size_t columns = products.columns();
  Matrix map(examples.width, columns);
  Matrix residual = std::move(products);
  Matrix direction = Matrix::copy_of(residual.view());
  Matrix image(examples.width, columns);
  Matrix predicted(examples.rows(), columns);
  std::vector<double> squares = column_products(residual.view(), residual.view());
  const double enough = precision * precision * std::ranges::max(squares);

  for (int step = 0; step < kMostSteps; ++step) {
    if (std::ranges::max(squares) <= enough) break;
    kernels::multiply(examples, direction.view(), predicted.view(), pool);
    kernels::multiply(transposed, predicted.view(), image.view(), pool);
    for (std::size_t row = 0; row < map.rows(); ++row) {
      for (std::size_t i = 0; i < columns; ++i) image[row][i] += static_cast<float>(penalty) * direction[row][i];
    }
    const std::vector<float> stride = ratios(squares, column_products(direction.view(), image.view()));
    for (std::size_t row = 0; row < map.rows(); ++row) {
      for (std::size_t i = 0; i < columns; ++i) {
        map[row][i] += stride[i] * direction[row][i];
        residual[row][i] -= stride[i] * image[row][i];
      }
    }
    const std::vector<double> before = std::exchange(squares, column_products(residual.view(), residual.view()));
    const std::vector<float> kept = ratios(squares, before);
    for (std::size_t row = 0; row < map.rows(); ++row) {
      for (std::size_t i = 0; i < columns; ++i) direction[row][i] = residual[row][i] + kept[i] * direction[row][i];
    }
  }
  return map;
}

}  // namespace rwne
