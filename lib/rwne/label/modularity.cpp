#include "rwne/label/modularity.h"

#include <map>
#include <numeric>

#include "rwne/graph/communities.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

// Among the edges that join the same kinds, the second ends change places. Loops and repeats that arise stay.
Graph with_shuffled_edges(const Graph& graph, Random random) {
  std::map<std::pair<KindId, KindId>, std::vector<std::pair<Edge, float>>> by_kinds;
  graph.for_each_edge([&](Edge edge, float weight) {
    const KindId first = graph.kinds.kind_of(edge.source);
    const KindId second = graph.kinds.kind_of(edge.target);
    if (first == second ? random.below(2) == 0 : first > second) std::swap(edge.source, edge.target);
    by_kinds[std::minmax(first, second)].emplace_back(edge, weight);
  });
  Graph shuffled;
  shuffled.offsets = graph.offsets;
  shuffled.targets.resize(graph.targets.size());
  shuffled.weights.resize(graph.weights.size());
  std::vector<std::uint64_t> next = graph.offsets;
  for (const auto& [kinds, edges] : by_kinds) {
    const Permutation order(edges.size(), random.fork(random.bits()));
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const std::array ends{edges[i].first.source, edges[order[i]].first.target};
      for (const std::size_t end : {0, 1}) {
        const std::uint64_t arc = next[ends[end]]++;
        shuffled.targets[arc] = ends[1 - end];
        if (graph.weighted()) shuffled.weights[arc] = edges[i].second;
      }
    }
  }
  return shuffled;
}

}  // namespace

double modularity(const ArcView& graph, std::span<const NodeId> group_of) {
  std::vector<double> volumes(*std::max_element(group_of.begin(), group_of.end()) + 1);
  double within = 0;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      volumes[group_of[node]] += graph.weight(arc);
      if (group_of[node] == group_of[graph.targets[arc]]) within += graph.weight(arc);
    }
  }
  const double whole = std::reduce(volumes.begin(), volumes.end());
  if (whole == 0) return 0;
  return within / whole - std::inner_product(volumes.begin(), volumes.end(), volumes.begin(), 0.0) / (whole * whole);
}

std::vector<NodeId> groups_of_high_modularity(const ArcView& graph) {
  constexpr int kThoroughSweeps = 12;
  const Communities found = find_communities(graph, kThoroughSweeps);
  std::vector<NodeId> groups(graph.nodes());
  for (NodeId node = 0; node < groups.size(); ++node) groups[node] = found.of(node);
  return groups;
}

ChanceTest test_against_chance(const Graph& graph) {
  constexpr std::size_t kMostShuffles = 20;
  constexpr std::size_t kArcsOfAllShuffles = 500'000;  // The modularity of a large random graph hardly varies.
  constexpr double kClearGain = 0.02;
  constexpr double kClearDeviations = 2;
  const auto best_of = [](const Graph& any) { return modularity(any, groups_of_high_modularity(any)); };
  const std::size_t shuffles =
      std::clamp<std::size_t>(kArcsOfAllShuffles / (graph.targets.size() + 1), 1, kMostShuffles);
  double mean = 0;
  double square = 0;
  for (std::size_t shuffle = 0; shuffle < shuffles; ++shuffle) {
    const double found = best_of(with_shuffled_edges(graph, Random(shuffle, Stream::kQuery)));
    mean += found / static_cast<double>(shuffles);
    square += found * found / static_cast<double>(shuffles);
  }
  const double deviation = std::sqrt(std::max(square - mean * mean, 0.0));
  return {mean, best_of(graph) > mean + std::max(kClearGain, kClearDeviations * deviation)};
}

}  // namespace rwne
