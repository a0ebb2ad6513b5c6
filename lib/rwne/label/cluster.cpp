#include "rwne/label/cluster.h"

#include <cmath>

#include "rwne/graph/builder.h"
#include "rwne/kernels/dense.h"
#include "rwne/search/kmeans.h"
#include "rwne/search/neighbour_search.h"
#include "rwne/search/scan.h"
#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr float kLeastLikeness = 0.05F;  // An edge counts, however unlike its ends are.
constexpr std::size_t kClusteredPerTask = 256;

// An edge between unlike nodes is likelier to be a bridge than to lie within a community.
Graph weighed_by_cosines(const Graph& graph, ConstRows directions, ThreadPool& pool) {
  Graph weighed{{}, graph.offsets, graph.targets, std::vector<float>(graph.targets.size())};
  pool.for_ranges(graph.nodes(), kClusteredPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t node = begin; node < end; ++node) {
      for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
        const float cosine = kernels::dot(directions.row(node), directions.row(graph.targets[arc]));
        weighed.weights[arc] = graph.weight(arc) * std::max(cosine, kLeastLikeness);
      }
    }
  });
  return weighed;
}

// Links each of `rows` to its nearest, and the nearer the more.
Graph graph_of_nearest(ConstRows directions, const std::vector<NodeId>& rows, ThreadPool& pool, const Hooks& hooks) {
  constexpr std::size_t kNearest = 10;
  constexpr float kSharpness = 4;
  const NeighbourSearch search = NeighbourSearch(directions, rows).fitted_to(rows, kNearest, pool, {});
  GraphBuilder builder(false, true);
  for (std::size_t row = 0; row < directions.rows; ++row) builder.add_node(std::to_string(row));
  const auto link = [&](NodeId row, const std::vector<Answer>& nearest) {
    for (const auto [other, cosine] : nearest)
      builder.add_edge({row, other}, std::pow(std::max(cosine, kLeastLikeness), kSharpness), Direction::kUnstated);
  };
  answer_in_rounds(
      rows, [&](std::span<const NodeId> some) { return search.search(some, kNearest); }, link, pool,
      [&](std::size_t done) { hooks.show("clustering", done, rows.size()); }, search.good_batch());
  return builder.build();
}

// The clusters that have members, largest first. kNoNode is none.
std::vector<NodeId> clusters_by_size(std::span<const NodeId> cluster_of) {
  std::vector<std::size_t> sizes;
  for (const NodeId cluster : cluster_of) {
    if (cluster == kNoNode) continue;
    sizes.resize(std::max<std::size_t>(sizes.size(), cluster + 1));
    ++sizes[cluster];
  }
  std::vector<NodeId> by_size = all_rows(sizes.size());
  std::erase_if(by_size, [&](NodeId cluster) { return sizes[cluster] == 0; });
  std::ranges::stable_sort(by_size, std::greater(), [&](NodeId cluster) { return sizes[cluster]; });
  return by_size;
}

// One step of k-means: each node goes to the nearest centre, among those of its own cluster and of the largest.
std::vector<NodeId> with_nearest_centres(std::span<const NodeId> cluster_of, ConstRows directions, ThreadPool& pool) {
  constexpr std::size_t kMostToChooseFrom = 500;
  std::vector<NodeId> largest = clusters_by_size(cluster_of);
  Matrix centres(std::ranges::max(largest) + 1, directions.columns);
  for (std::size_t node = 0; node < cluster_of.size(); ++node) {
    if (cluster_of[node] != kNoNode)
      std::ranges::transform(directions.row(node), centres.view().row(cluster_of[node]), centres[cluster_of[node]],
                             std::plus());
  }
  kernels::set_lengths(centres.view(), 1);
  largest.resize(std::min(largest.size(), kMostToChooseFrom));
  std::vector<NodeId> chosen(cluster_of.size());
  pool.for_ranges(chosen.size(), kClusteredPerTask, [&](std::size_t begin, std::size_t end) {
    const AnswerLists nearest = scan_rows(centres.view(), largest, directions.slice(begin, end), 1);
    for (std::size_t node = begin; node < end; ++node) {
      const NodeId own = cluster_of[node];
      const Answer other = nearest[node - begin].empty() ? Answer{largest[0], -1} : nearest[node - begin][0];
      const bool stays = own != kNoNode && kernels::dot(directions.row(node), centres.view().row(own)) >= other.score;
      chosen[node] = stays ? own : other.other;
    }
  });
  return chosen;
}

std::vector<NodeId> clusters_from_communities(const Graph& graph, ConstRows directions, ThreadPool& pool) {
  std::vector<NodeId> cluster_of = groups_of_high_modularity(graph);
  if (graph.targets.empty()) return cluster_of;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) == 0) cluster_of[node] = kNoNode;
  }
  return with_nearest_centres(cluster_of, directions, pool);
}

std::vector<NodeId> clusters_by_kmeans(std::span<const NodeId> rows, std::size_t clusters, ConstRows directions,
                                       ThreadPool& pool, const Hooks& hooks) {
  const auto show = [&](std::size_t done, std::size_t all) { hooks.show("clustering", done, all); };
  const std::vector<NodeId> found =
      KMeans(Matrix::copy_of(directions, rows), pool).run(clusters, Random(0, Stream::kQuery), show);
  std::vector<NodeId> cluster_of(directions.rows, kNoNode);
  for (std::size_t i = 0; i < rows.size(); ++i) cluster_of[rows[i]] = found[i];
  return cluster_of;
}

// A node in no cluster counts for the nearest.
double modularity_of_clusters(const Graph& graph, std::span<const NodeId> cluster_of, ConstRows directions,
                              ThreadPool& pool) {
  if (!contains(cluster_of, kNoNode)) return modularity(graph, cluster_of);
  std::vector<NodeId> placed = with_nearest_centres(cluster_of, directions, pool);
  for (std::size_t node = 0; node < placed.size(); ++node) {
    if (cluster_of[node] != kNoNode) placed[node] = cluster_of[node];
  }
  return modularity(graph, placed);
}

}  // namespace

Clustering cluster_rows(const NodeFacts& facts, std::vector<NodeId> rows, std::size_t clusters, int threads,
                        const Hooks& hooks) {
  if (clusters > rows.size())
    throw InputError("{} nodes cannot make {} clusters; ask for fewer", rows.size(), clusters);
  ThreadPool pool(threads_or_all_cores(threads));
  Matrix directions = Matrix::copy_of(facts.vectors);
  kernels::set_lengths(directions.view(), 1);
  std::vector<NodeId> cluster_of;
  if (clusters > 0) {
    cluster_of = clusters_by_kmeans(rows, clusters, directions.view(), pool, hooks);
  } else {
    const Graph links = facts.graph != nullptr ? weighed_by_cosines(*facts.graph, directions.view(), pool)
                                               : graph_of_nearest(directions.view(), rows, pool, hooks);
    cluster_of = clusters_from_communities(links, directions.view(), pool);
  }

  Clustering result{std::move(rows), {}};
  for (const NodeId row : result.rows) result.clusters.push_back(cluster_of[row]);
  const std::vector<NodeId> by_size = clusters_by_size(result.clusters);
  std::vector<NodeId> number(directions.rows());
  for (NodeId place = 0; place < by_size.size(); ++place) number[by_size[place]] = place;
  for (NodeId& cluster : result.clusters) cluster = number[cluster];
  if (facts.graph != nullptr)
    result.modularity = modularity_of_clusters(*facts.graph, cluster_of, directions.view(), pool);
  return result;
}

}  // namespace rwne
