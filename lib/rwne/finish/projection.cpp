#include "rwne/finish/projection.h"

#include <cmath>
#include <numeric>

#include "rwne/kernels/linear_algebra.h"
#include "rwne/plan/tables.h"

namespace rwne {

Matrix top_singular_vectors(const SparseRows& matrix, std::size_t count, double power, Random random,
                            ThreadPool& pool) {
  constexpr int kIterations = 4;  // Each one sets the top directions further apart from the rest.
  const std::size_t sketch = kernels::in_whole_registers(count + kSpareProjectedColumns);
  const SparseRows transposed = matrix.transposed();
  Matrix left(matrix.rows(), sketch);
  Matrix right(matrix.width, sketch);
  const auto orthonormalise = [&](Rows rows) {
    const kernels::Square overlaps = kernels::inner_products(rows, rows, pool);
    kernels::apply_map(rows, kernels::whitening_map(overlaps), pool);
  };
  for (float& value : right.view().values()) value = static_cast<float>(random.unit() - 0.5);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    if (iteration > 0) orthonormalise(right.view());
    kernels::multiply(matrix, right.view(), left.view(), pool);
    orthonormalise(left.view());
    kernels::multiply(transposed, left.view(), right.view(), pool);
  }

  // Now matrix ≈ left × rightᵀ, so the eigenvalues of rightᵀ × right are the squared singular values.
  kernels::Square squares = kernels::inner_products(right.view(), right.view(), pool);
  const kernels::Square directions = kernels::diagonalise(squares);
  std::vector<std::size_t> order(sketch);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return squares(a, a) > squares(b, b); });
  kernels::Square map(sketch);
  for (std::size_t j = 0; j < count; ++j) {
    const double squared_value = std::max(squares(order[j], order[j]), 0.0);
    const double scale = std::pow(squared_value, power / 2);
    for (std::size_t i = 0; i < sketch; ++i) map(i, j) = directions(i, order[j]) * scale;
  }
  kernels::apply_map(left.view(), map, pool);
  Matrix top(matrix.rows(), count);
  for (std::size_t row = 0; row < top.rows(); ++row) std::copy_n(left[row], count, top[row]);
  return top;
}

}  // namespace rwne
