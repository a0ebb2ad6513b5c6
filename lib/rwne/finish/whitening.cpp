#include "rwne/finish/whitening.h"

#include "rwne/finish/on_device.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"
#include "rwne/kernels/products.h"

namespace rwne {
namespace {

// The directions of this rank's nodes among some that are evenly spaced over the whole table.
Matrix sample_directions(StoredRows own, const State& state, std::span<const NodeId> left_out, ThreadPool& pool) {
  const std::size_t nodes = state.nodes - left_out.size();
  const std::size_t spacing = std::max<std::size_t>(1, nodes / least_whitening_sample(own.columns));
  std::vector<std::size_t> rows;
  for (std::size_t row = (spacing - state.first_node() % spacing) % spacing; row < own.rows; row += spacing) {
    if (!std::binary_search(left_out.begin(), left_out.end(), state.first_node() + row)) rows.push_back(row);
  }
  Matrix sample(rows.size(), own.columns);
  pool.for_ranges(rows.size(), kNodesPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) own.load(rows[i], sample.view().row(i));
    kernels::set_lengths(sample.view().slice(begin, end), 1);
  });
  return sample;
}

// It counts one more row, at the origin, so that rows which are all alike keep their direction.
std::vector<double> mean_row(ConstRows rows, Peers& peers) {
  std::vector<double> sums(rows.columns);
  for (std::size_t row = 0; row < rows.rows; ++row) {
    for (std::size_t column = 0; column < rows.columns; ++column) sums[column] += rows[row][column];
  }
  auto count = static_cast<double>(rows.rows);
  peers.sum(sums);
  peers.sum(std::span(&count, 1));
  for (double& sum : sums) sum /= count + 1;
  return sums;
}

void subtract_from_each(Rows rows, const float* mean) {
  for (std::size_t row = 0; row < rows.rows; ++row) {
    for (std::size_t column = 0; column < rows.columns; ++column) rows[row][column] -= mean[column];
  }
}

}  // namespace

Matrix whiten(StoredRows own, double strength, const State& state, Peers& peers, ThreadPool& pool,
              std::span<const NodeId> left_out) {
  // Of the largest variance, added to each. A direction that holds only rounding errors is then not blown up.
  constexpr double kVarianceFloor = 1e-4;
  const std::size_t dim = own.columns;
  Matrix whitening(dim + 1, dim);
  Matrix sample = sample_directions(own, state, left_out, pool);
  std::ranges::copy(mean_row(sample.view(), peers), whitening[dim]);
  pool.for_ranges(sample.rows(), kNodesPerTask, [&](std::size_t begin, std::size_t end) {
    subtract_from_each(sample.view().slice(begin, end), whitening[dim]);
  });
  kernels::Square scatter = kernels::inner_products(sample.view(), sample.view(), pool);
  peers.sum(scatter.values);
  std::ranges::copy(kernels::relative_power(scatter, -strength / 2, kVarianceFloor).values, whitening[0]);
  apply_whitening(whitening.view(), own, state, pool);
  return whitening;
}

void apply_whitening(ConstRows whitening, StoredRows own, const State& state, ThreadPool& pool) {
  if (state.torch_device) return whiten_on_device(whitening, own, state);
  constexpr std::size_t kRowsAtOnce = 48;  // They and their images stay in cache while the map passes.
  const std::size_t dim = own.columns;
  pool.for_ranges(own.rows, kRowsAtOnce, [&](std::size_t begin, std::size_t end) {
    thread_local Matrix room;
    if (room.columns() < dim) room = Matrix(2 * kRowsAtOnce, dim);
    const Rows given{room[0], end - begin, dim};
    const Rows mapped{given[given.rows], given.rows, dim};
    for (std::size_t row = begin; row < end; ++row) own.load(row, given.row(row - begin));
    kernels::set_lengths(given, 1);
    subtract_from_each(given, whitening[dim]);
    kernels::multiply({given.data, dim, 1}, whitening.slice(0, dim), mapped);
    kernels::set_lengths(mapped, 1);
    for (std::size_t row = begin; row < end; ++row) own.store(row, mapped.row(row - begin));
  });
}

}  // namespace rwne
