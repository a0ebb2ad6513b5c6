// Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii, SODA 2007), best of three.

#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

constexpr std::size_t kStarts = 3;
constexpr int kMostIterations = 300;
constexpr double kTolerance = 1e-4;  // Of the mean variance of a coordinate.

struct Clustering {
  std::vector<NodeId> assignment;
  double inertia = 0;
};

class KMeans {
 public:
  KMeans(std::span<const LabelledVector> nodes, std::size_t clusters)
      : points_(nodes.size(), nodes[0].vector.size()),
        dim_(points_.columns()),
        clusters_(std::min(clusters, nodes.size())) {
    // Centred, so that distances from dot products lose no precision.
    std::vector<double> mean(dim_);
    for (const LabelledVector& node : nodes) {
      for (std::size_t i = 0; i < dim_; ++i) mean[i] += node.vector[i] / static_cast<double>(nodes.size());
    }
    for (std::size_t row = 0; row < nodes.size(); ++row) {
      for (std::size_t i = 0; i < dim_; ++i) points_[row][i] = static_cast<float>(nodes[row].vector[i] - mean[i]);
      squares_.push_back(kernels::dot(points_.view().row(row), points_.view().row(row)));
    }
    settled_shift_ =
        kTolerance * std::accumulate(squares_.begin(), squares_.end(), 0.0) / static_cast<double>(nodes.size() * dim_);
  }

  Clustering run(Random random) const {
    Matrix centres = choose_centres(random);
    Clustering result{std::vector<NodeId>(points_.rows(), kNoNode)};
    std::vector<double> sums(clusters_ * dim_);
    std::vector<double> sizes(clusters_);
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      assign(centres.view(), result, sums, sizes);
      double shift = 0;
      for (std::size_t i = 0; i < sums.size(); ++i) {
        if (sizes[i / dim_] == 0) continue;
        const auto moved = static_cast<float>(sums[i] / sizes[i / dim_]);
        shift += std::pow(moved - centres[0][i], 2);
        centres[0][i] = moved;
      }
      if (shift <= settled_shift_) break;
    }
    assign(centres.view(), result, sums, sizes);
    return result;
  }

 private:
  // Of several candidates, drawn by squared distance, each centre is the one that leaves the least inertia.
  Matrix choose_centres(Random& random) const {
    const std::size_t count = points_.rows();
    Matrix centres(clusters_, dim_);
    std::vector<float> nearest(count, std::numeric_limits<float>::max());
    std::vector<double> cumulative(count);
    std::vector<float> trial(count);
    std::vector<float> best(count);
    for (std::size_t centre = 0; centre < clusters_; ++centre) {
      std::inclusive_scan(nearest.begin(), nearest.end(), cumulative.begin(), std::plus<>(), 0.0);
      double least = std::numeric_limits<double>::infinity();
      for (int tries = centre == 0 ? 1 : 2 + static_cast<int>(std::log(clusters_)); tries > 0; --tries) {
        const auto drawn =
            std::lower_bound(cumulative.begin(), cumulative.end() - 1, random.unit() * cumulative.back());
        const auto row = static_cast<std::size_t>(drawn - cumulative.begin());
        kernels::dot_products(points_.view().slice(row, row + 1), points_.view(), trial);
        for (std::size_t i = 0; i < count; ++i)
          trial[i] = std::min(nearest[i], std::max(0.0F, squares_[i] + squares_[row] - 2 * trial[i]));
        const double inertia = std::accumulate(trial.begin(), trial.end(), 0.0);
        if (inertia >= least) continue;
        least = inertia;
        best.swap(trial);
        std::copy_n(points_[row], dim_, centres[centre]);
      }
      nearest.swap(best);
    }
    return centres;
  }

  // Moves each point to its nearest centre, and keeps the clusters' sums in step.
  void assign(ConstRows centres, Clustering& result, std::vector<double>& sums, std::vector<double>& sizes) const {
    std::vector<float> centre_squares;
    for (std::size_t c = 0; c < clusters_; ++c) centre_squares.push_back(kernels::dot(centres.row(c), centres.row(c)));
    const auto count_in = [&](std::size_t row, NodeId cluster, double sign) {
      sizes[cluster] += sign;
      for (std::size_t i = 0; i < dim_; ++i) sums[cluster * dim_ + i] += sign * points_[row][i];
    };
    std::vector<float> distances(clusters_);
    result.inertia = 0;
    for (std::size_t row = 0; row < points_.rows(); ++row) {
      kernels::dot_products(points_.view().slice(row, row + 1), centres, distances);
      for (std::size_t c = 0; c < clusters_; ++c) distances[c] = centre_squares[c] - 2 * distances[c];
      const auto cluster =
          static_cast<NodeId>(std::min_element(distances.begin(), distances.end()) - distances.begin());
      result.inertia += squares_[row] + distances[cluster];
      const NodeId before = std::exchange(result.assignment[row], cluster);
      if (before == cluster) continue;
      if (before != kNoNode) count_in(row, before, -1);
      count_in(row, cluster, 1);
    }
  }

  Matrix points_;
  std::size_t dim_;
  std::size_t clusters_;
  std::vector<float> squares_;
  double settled_shift_;
};

template <typename KeyAt>
double entropy(std::size_t count, const KeyAt& key_at) {
  std::map<std::uint64_t, double> shares;
  for (std::size_t i = 0; i < count; ++i) shares[key_at(i)] += 1;
  double sum = 0;
  for (const auto& share : shares)
    sum -= share.second / static_cast<double>(count) * std::log(share.second / static_cast<double>(count));
  return sum;
}

}  // namespace

double normalised_mutual_information(std::span<const NodeId> a, std::span<const NodeId> b) {
  const double apart =
      entropy(a.size(), [&](std::size_t i) { return a[i]; }) + entropy(b.size(), [&](std::size_t i) { return b[i]; });
  const double joint = entropy(a.size(), [&](std::size_t i) { return std::uint64_t{a[i]} << 32 | b[i]; });
  return apart == 0 ? 1 : std::max(0.0, 2 * (apart - joint) / apart);
}

Spread cluster(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
               ThreadPool& pool) {
  const KMeans kmeans(nodes, classes);
  std::vector<NodeId> truth;
  for (const LabelledVector& node : nodes) truth.push_back(node.classes[0]);
  std::vector<double> scores(static_cast<std::size_t>(options.repeats));
  pool.for_each(scores.size(), [&](std::size_t repeat) {
    Clustering best;
    for (std::size_t start = 0; start < kStarts; ++start) {
      Clustering found = kmeans.run(Random(0, Stream::kEvaluate).fork(repeat).fork(start));
      if (start == 0 || found.inertia < best.inertia) best = std::move(found);
    }
    scores[repeat] = normalised_mutual_information(truth, best.assignment);
  });
  return spread_of(scores);
}

}  // namespace rwne
