#include "rwne/query/cluster.h"

#include <cmath>
#include <numeric>

#include "rwne/graph/community_order.h"
#include "rwne/kernels/dense.h"
#include "rwne/query/kmeans.h"
#include "rwne/support/error.h"
#include "rwne/support/machine.h"

namespace rwne {
namespace {

constexpr std::size_t kSilhouetteSample = 2000;

Matrix sampled_directions(ConstRows vectors, std::size_t count) {
  const Permutation order(vectors.rows, Random(0, Stream::kQuery));
  Matrix directions(count, vectors.columns);
  for (std::size_t i = 0; i < count; ++i)
    std::copy_n(vectors[count == vectors.rows ? i : order[i]], vectors.columns, directions[i]);
  kernels::set_lengths(directions.view(), 1);
  return directions;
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
    double next = 2;
    for (std::size_t other = 0; other < clusters; ++other) {
      if (other != own && sizes[other] > 0) next = std::min(next, sums[other] / sizes[other]);
    }
    total += (next - inside) / std::max({next, inside, 1e-9});
  }
  return total / static_cast<double>(distances.rows);
}

// The silhouette of a graph without clear communities keeps creeping up with k, so a larger k must gain a little.
std::size_t choose_cluster_count(ConstRows vectors, ThreadPool& pool, const Hooks& hooks) {
  constexpr std::array<std::size_t, 17> kCounts{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 20, 25, 32, 40, 50};
  constexpr double kCostPerCluster = 0.001;
  Matrix sample = sampled_directions(vectors, std::min(vectors.rows, kSilhouetteSample));
  const std::size_t count = sample.rows();
  Matrix distances(count, count);
  kernels::dot_products(sample.view(), sample.view(), distances.view().values());
  for (float& distance : distances.view().values()) distance = std::sqrt(std::max(0.0F, 2 - 2 * distance));
  const KMeans kmeans(std::move(sample), pool);
  std::size_t best = 1;
  double best_score = -2;
  for (std::size_t i = 0; i < kCounts.size() && kCounts[i] < count; ++i) {
    const double score = silhouette(distances.view(), kmeans.run(kCounts[i], Random(0, Stream::kQuery)), kCounts[i]) -
                         kCostPerCluster * static_cast<double>(kCounts[i]);
    if (score > best_score) std::tie(best, best_score) = std::pair(kCounts[i], score);
    hooks.show("choosing the number of clusters", i + 1, kCounts.size());
  }
  return best;
}

}  // namespace

std::vector<NodeId> cluster_nodes(const Vectors& vectors, std::size_t clusters, int threads, const Hooks& hooks) {
  const ConstRows rows = vectors.values.view();
  if (clusters > rows.rows) throw InputError("{} nodes cannot make {} clusters; ask for fewer", rows.rows, clusters);
  ThreadPool pool(threads > 0 ? threads : available_cores());
  if (clusters == 0) clusters = choose_cluster_count(rows, pool, hooks);
  const auto show = [&](std::size_t done, std::size_t all) { hooks.show("clustering", done, all); };
  std::vector<NodeId> assignment =
      KMeans(sampled_directions(rows, rows.rows), pool).run(clusters, Random(0, Stream::kQuery), show);

  std::vector<std::size_t> sizes(clusters);
  for (const NodeId cluster : assignment) ++sizes[cluster];
  std::vector<NodeId> by_size(clusters);
  std::iota(by_size.begin(), by_size.end(), 0);
  std::stable_sort(by_size.begin(), by_size.end(), [&](NodeId a, NodeId b) { return sizes[a] > sizes[b]; });
  const std::vector<NodeId> number = places_in(by_size);
  for (NodeId& cluster : assignment) cluster = number[cluster];
  return assignment;
}

}  // namespace rwne
