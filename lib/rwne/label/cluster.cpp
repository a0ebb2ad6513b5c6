#include "rwne/label/cluster.h"

#include <cmath>
#include <limits>

#include "rwne/graph/community_order.h"
#include "rwne/kernels/dense.h"
#include "rwne/search/kmeans.h"
#include "rwne/search/scan.h"
#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kSilhouetteSample = 2000;  // The silhouette needs the distance of every pair.
constexpr double kLargestDistance = 2;           // Between two directions.

Matrix sampled_directions(ConstRows vectors, std::size_t most) {
  const std::vector<NodeId> rows = sample_rows(all_rows(vectors.rows), most);
  Matrix directions(rows.size(), vectors.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) std::copy_n(vectors[rows[i]], vectors.columns, directions[i]);
  kernels::set_lengths(directions.view(), 1);
  return directions;
}

Matrix distances_between(ConstRows directions) {
  Matrix distances(directions.rows, directions.rows);
  kernels::dot_products(directions, directions, distances.view().values());
  for (float& value : distances.view().values()) {
    const float cosine = value;
    value = std::sqrt(std::max(0.0F, 2 - 2 * cosine));
  }
  return distances;
}

// How much nearer points are to their own cluster than to the next, from -1 to 1 (Rousseeuw 1987).
double silhouette(ConstRows distances, std::span<const NodeId> assignment, std::size_t clusters) {
  std::vector<double> sizes(clusters);
  for (const NodeId cluster : assignment) ++sizes[cluster];
  double total = 0;
  for (std::size_t i = 0; i < distances.rows; ++i) {
    const NodeId own = assignment[i];
    if (sizes[own] < 2) continue;
    std::vector<double> sums(clusters);
    for (std::size_t j = 0; j < distances.rows; ++j) sums[assignment[j]] += distances[i][j];
    const double inside = sums[own] / (sizes[own] - 1);
    double next = kLargestDistance;
    for (std::size_t other = 0; other < clusters; ++other) {
      if (other != own && sizes[other] > 0) next = std::min(next, sums[other] / sizes[other]);
    }
    const double larger = std::max(next, inside);
    if (larger > 0) total += (next - inside) / larger;
  }
  return total / static_cast<double>(distances.rows);
}

// The silhouette of a graph without clear communities keeps creeping up with k, so a larger k must gain a little.
std::size_t choose_cluster_count(ConstRows vectors, ThreadPool& pool, const Hooks& hooks) {
  constexpr std::array<std::size_t, 17> kCounts{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 20, 25, 32, 40, 50};
  constexpr double kCostPerCluster = 0.001;
  Matrix sample = sampled_directions(vectors, kSilhouetteSample);
  const Matrix distances = distances_between(sample.view());
  const KMeans kmeans(std::move(sample), pool);
  std::size_t best = 1;
  double best_score = std::numeric_limits<double>::lowest();
  for (std::size_t i = 0; i < kCounts.size() && kCounts[i] < distances.rows(); ++i) {
    const std::vector<NodeId> assignment = kmeans.run(kCounts[i], Random(0, Stream::kQuery));
    const double cost = kCostPerCluster * static_cast<double>(kCounts[i]);
    const double score = silhouette(distances.view(), assignment, kCounts[i]) - cost;
    if (score > best_score) {
      best = kCounts[i];
      best_score = score;
    }
    hooks.show("choosing the number of clusters", i + 1, kCounts.size());
  }
  return best;
}

void number_by_size(std::vector<NodeId>& assignment, std::size_t clusters) {
  std::vector<std::size_t> sizes(clusters);
  for (const NodeId cluster : assignment) ++sizes[cluster];
  std::vector<NodeId> by_size = all_rows(clusters);
  std::stable_sort(by_size.begin(), by_size.end(), [&](NodeId a, NodeId b) { return sizes[a] > sizes[b]; });
  const std::vector<NodeId> number = places_in(by_size);
  for (NodeId& cluster : assignment) cluster = number[cluster];
}

}  // namespace

std::vector<NodeId> cluster_rows(ConstRows rows, std::size_t clusters, int threads, const Hooks& hooks) {
  if (clusters > rows.rows) throw InputError("{} nodes cannot make {} clusters; ask for fewer", rows.rows, clusters);
  ThreadPool pool(threads_or_all_cores(threads));
  if (clusters == 0) clusters = choose_cluster_count(rows, pool, hooks);
  const KMeans kmeans(sampled_directions(rows, rows.rows), pool);
  const auto show = [&](std::size_t done, std::size_t all) { hooks.show("clustering", done, all); };
  std::vector<NodeId> assignment = kmeans.run(clusters, Random(0, Stream::kQuery), show);
  number_by_size(assignment, clusters);
  return assignment;
}

}  // namespace rwne
