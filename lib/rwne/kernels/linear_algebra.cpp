#include "rwne/kernels/linear_algebra.h"

#include <cmath>

#include "rwne/kernels/dense.h"

namespace rwne::kernels {
namespace {

constexpr std::size_t kBlockRows = 256;
constexpr std::size_t kPartialSums = 16;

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
    std::vector<float> left(size * kBlockRows), right(size * kBlockRows), products(size * size);
    for (std::size_t first = begin; first < end; first += kBlockRows) {
      const std::size_t count = std::min(kBlockRows, end - first);
      transpose(a.slice(first, first + count), {left.data(), size, count});
      transpose(b.slice(first, first + count), {right.data(), size, count});
      dot_products({left.data(), size, count}, {right.data(), size, count}, products);
      for (std::size_t i = 0; i < products.size(); ++i) parts[begin / grain].values[i] += products[i];
    }
  });
  Square sum(size);
  for (const Square& part : parts) {
    for (std::size_t i = 0; i < sum.values.size(); ++i) sum.values[i] += part.values[i];
  }
  return sum;
}

void apply_map(Rows rows, const Square& map, ThreadPool& pool) {
  Matrix columns(map.size, map.size);
  for (std::size_t i = 0; i < map.size; ++i) {
    for (std::size_t j = 0; j < map.size; ++j) columns[j][i] = static_cast<float>(map(i, j));
  }
  pool.for_ranges(rows.rows, kBlockRows, [&](std::size_t begin, std::size_t end) {
    std::vector<float> mapped((end - begin) * map.size);
    dot_products(rows.slice(begin, end), columns.view(), mapped);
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

// Gram-Schmidt on the unit vectors, under the inner product that `symmetric` defines.
Square whitening_map(Square symmetric) {
  const std::size_t size = symmetric.size;
  Square map(size);
  std::vector<double> diagonal(size);
  for (std::size_t i = 0; i < size; ++i) {
    map(i, i) = 1;
    diagonal[i] = symmetric(i, i);
  }
  for (std::size_t k = 0; k < size; ++k) {
    const double scale = symmetric(k, k) > 1e-6 * diagonal[k] ? 1 / std::sqrt(symmetric(k, k)) : 0;
    for (std::size_t j = k; j < size; ++j) symmetric(k, j) *= scale;
    for (std::size_t i = 0; i <= k; ++i) {
      map(i, k) *= scale;
      for (std::size_t j = k + 1; j < size; ++j) map(i, j) -= map(i, k) * symmetric(k, j);
    }
    for (std::size_t i = k + 1; i < size; ++i) {
      for (std::size_t j = i; j < size; ++j) symmetric(i, j) -= symmetric(k, i) * symmetric(k, j);
    }
  }
  return map;
}

// Jacobi's method: each rotation zeroes one pair of entries.
Square diagonalise(Square& symmetric) {
  constexpr int kMostSweeps = 30;
  const std::size_t size = symmetric.size;
  Square vectors(size);
  for (std::size_t i = 0; i < size; ++i) vectors(i, i) = 1;
  bool rotated = true;
  for (int sweep = 0; sweep < kMostSweeps && rotated; ++sweep) {
    rotated = false;
    for (std::size_t p = 0; p < size; ++p) {
      for (std::size_t q = p + 1; q < size; ++q) {
        if (std::abs(symmetric(p, q)) <= 1e-6 * (std::abs(symmetric(p, p)) + std::abs(symmetric(q, q)))) continue;
        rotated = true;
        const double angle = std::atan(2 * symmetric(p, q) / (symmetric(q, q) - symmetric(p, p))) / 2;
        const auto rotate = [cosine = std::cos(angle), sine = std::sin(angle)](double& x, double& y) {
          std::tie(x, y) = std::pair(cosine * x - sine * y, sine * x + cosine * y);
        };
        for (std::size_t i = 0; i < size; ++i) rotate(symmetric(p, i), symmetric(q, i));
        for (std::size_t i = 0; i < size; ++i) rotate(symmetric(i, p), symmetric(i, q));
        for (std::size_t i = 0; i < size; ++i) rotate(vectors(i, p), vectors(i, q));
      }
    }
  }
  return vectors;
}

}  // namespace rwne::kernels
