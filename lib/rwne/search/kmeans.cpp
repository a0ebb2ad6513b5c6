#include "rwne/search/kmeans.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr std::size_t kStarts = 3;  // One start may end with two centres in one cluster.
constexpr std::size_t kMostIterations = 100;
constexpr std::size_t kPointsPerTask = 128;
constexpr std::size_t kPointsPerSeedingTask = 1024;  // Each point then meets only a few candidates.
constexpr double kShiftTolerance = 1e-4;             // Of the mean variance of a coordinate.

std::size_t draw_by_weight(std::span<const double> cumulative, Random& random) {
  const double drawn = random.unit() * cumulative.back();
  const auto place = std::lower_bound(cumulative.begin(), cumulative.end() - 1, drawn);
  return static_cast<std::size_t>(place - cumulative.begin());
}

}  // namespace

KMeans::KMeans(Matrix points, ThreadPool& pool) : points_(std::move(points)), dim_(points_.columns()), pool_(pool) {
  // Centred, so that distances from dot products lose no precision.
  const std::size_t count = points_.rows();
  std::vector<double> mean(dim_);
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t i = 0; i < dim_; ++i) mean[i] += points_[row][i] / static_cast<double>(count);
  }
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t i = 0; i < dim_; ++i) points_[row][i] -= static_cast<float>(mean[i]);
    squares_.push_back(kernels::dot(points_.view().row(row), points_.view().row(row)));
  }
  const double all_squares = std::accumulate(squares_.begin(), squares_.end(), 0.0);
  settled_shift_ = kShiftTolerance * all_squares / static_cast<double>(count * dim_);
}

// Of several candidates, drawn by squared distance, each centre is the one that leaves the least inertia.
Matrix KMeans::choose_centres(std::size_t clusters, Random& random) const {
  const std::size_t count = points_.rows();
  const auto tries = 2 + static_cast<std::size_t>(std::log(clusters));  // More clusters give more room for a bad draw.
  Matrix centres(clusters, dim_);
  Matrix candidates(tries, dim_);
  Matrix distances(count, tries);
  std::vector<float> nearest(count, std::numeric_limits<float>::max());
  std::vector<double> cumulative(count);
  std::vector<float> candidate_squares(tries);
  for (std::size_t centre = 0; centre < clusters; ++centre) {
    std::inclusive_scan(nearest.begin(), nearest.end(), cumulative.begin(), std::plus<>(), 0.0);
    for (std::size_t i = 0; i < tries; ++i) {
      const std::size_t row = draw_by_weight(cumulative, random);
      std::copy_n(points_[row], dim_, candidates[i]);
      candidate_squares[i] = squares_[row];
    }
    pool_.for_ranges(count, kPointsPerSeedingTask, [&](std::size_t begin, std::size_t end) {
      kernels::dot_products(points_.view().slice(begin, end), candidates.view(),
                            distances.view().slice(begin, end).values());
    });
    std::vector<double> inertias(tries);
    for (std::size_t row = 0; row < count; ++row) {
      for (std::size_t i = 0; i < tries; ++i) {
        const float distance = std::max(0.0F, squares_[row] + candidate_squares[i] - 2 * distances[row][i]);
        distances[row][i] = std::min(nearest[row], distance);
        inertias[i] += distances[row][i];
      }
    }
    const auto least = std::min_element(inertias.begin(), inertias.end());
    const auto best = static_cast<std::size_t>(centre == 0 ? 0 : least - inertias.begin());  // The first is any point.
    std::copy_n(candidates[best], dim_, centres[centre]);
    for (std::size_t row = 0; row < count; ++row) nearest[row] = distances[row][best];
  }
  return centres;
}

// Moves each point to its nearest centre, and keeps the clusters' sums in step.
void KMeans::assign(ConstRows centres, Clustering& result) const {
  std::vector<float> centre_squares(centres.rows);
  for (std::size_t c = 0; c < centres.rows; ++c) centre_squares[c] = kernels::dot(centres.row(c), centres.row(c));
  std::vector<std::pair<float, NodeId>> nearest(points_.rows());
  pool_.for_ranges(points_.rows(), kPointsPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<float> dots((end - begin) * centres.rows);
    kernels::dot_products(points_.view().slice(begin, end), centres, dots);
    for (std::size_t row = begin; row < end; ++row) {
      float* distances = &dots[(row - begin) * centres.rows];
      for (std::size_t c = 0; c < centres.rows; ++c) distances[c] = centre_squares[c] - 2 * distances[c];
      const float* least = std::min_element(distances, distances + centres.rows);
      nearest[row] = {squares_[row] + *least, static_cast<NodeId>(least - distances)};
    }
  });
  const auto count_in = [&](std::size_t row, NodeId cluster, double sign) {
    result.sizes[cluster] += sign;
    for (std::size_t i = 0; i < dim_; ++i) result.sums[cluster * dim_ + i] += sign * points_[row][i];
  };
  result.inertia = 0;
  for (std::size_t row = 0; row < points_.rows(); ++row) {
    const auto [distance, cluster] = nearest[row];
    result.inertia += distance;
    const NodeId before = std::exchange(result.assignment[row], cluster);
    if (before == cluster) continue;
    if (before != kNoNode) count_in(row, before, -1);
    count_in(row, cluster, 1);
  }
}

// False once they have settled.
bool KMeans::move_centres(const Clustering& result, Rows centres) const {
  double shift = 0;
  for (std::size_t i = 0; i < result.sums.size(); ++i) {
    if (result.sizes[i / dim_] == 0) continue;
    const auto moved = static_cast<float>(result.sums[i] / result.sizes[i / dim_]);
    shift += std::pow(moved - centres.data[i], 2);
    centres.data[i] = moved;
  }
  return shift > settled_shift_;
}

std::vector<NodeId> KMeans::run(std::size_t clusters, Random random, const Show& show) const {
  Clustering best;
  for (std::size_t start = 0; start < kStarts; ++start) {
    Random of_start = random.fork(start);
    Matrix centres = choose_centres(clusters, of_start);
    Clustering result{std::vector<NodeId>(points_.rows(), kNoNode), std::vector<double>(clusters * dim_),
                      std::vector<double>(clusters)};
    assign(centres.view(), result);
    for (std::size_t iteration = 0; iteration < kMostIterations && move_centres(result, centres.view()); ++iteration) {
      assign(centres.view(), result);
      if (show) show(start * kMostIterations + iteration, kStarts * kMostIterations);
    }
    if (start == 0 || result.inertia < best.inertia) best = std::move(result);
  }
  return best.assignment;
}

}  // namespace rwne
