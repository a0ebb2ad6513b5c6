#include "rwne/graph/communities.h"

#include <numeric>
#include <utility>

#include "rwne/support/interruption.h"
#include "rwne/support/matrix.h"

namespace rwne {
namespace {

constexpr std::size_t kMostLevels = 8;
constexpr std::size_t kArcsAhead = 16;

// Sums weights by community, and lists the communities that it met.
class Tally {
 public:
  explicit Tally(std::size_t communities) : sums_(communities), met_(communities + 1) {}
  void add(NodeId community, float weight) {
    met_[count_] = community;
    count_ += sums_[community] == 0 ? 1 : 0;
    sums_[community] += weight;
  }
  void prefetch(NodeId community) const { __builtin_prefetch(&sums_[community]); }
  template <typename Visit>
  void drain(const Visit& visit) {
    for (const NodeId community : std::span(met_).first(count_)) {
      visit(community, sums_[community]);
      sums_[community] = 0;
    }
    count_ = 0;
  }

 private:
  std::vector<float> sums_;
  std::vector<NodeId> met_;
  std::size_t count_ = 0;
};

// Each node's community, numbered from 0. `volumes` are the nodes' strengths, with their inner edges.
std::vector<NodeId> join_communities(const ArcView& graph, std::span<const float> volumes, int sweeps) {
  std::vector<NodeId> community(graph.nodes());
  std::iota(community.begin(), community.end(), 0);
  std::vector<float> totals(volumes.begin(), volumes.end());
  const double whole = std::accumulate(volumes.begin(), volumes.end(), 0.0);
  const std::size_t arcs = graph.targets.size();
  Tally tally(graph.nodes());
  bool has_moved = true;
  for (int sweep = 0; sweep < sweeps && std::exchange(has_moved, false); ++sweep) {
    for (NodeId node = 0; node < graph.nodes(); ++node) {
      interruption_point(node);
      for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
        if (arc + 2 * kArcsAhead < arcs) {
          __builtin_prefetch(&community[graph.targets[arc + 2 * kArcsAhead]]);
          const NodeId ahead = community[graph.targets[arc + kArcsAhead]];
          tally.prefetch(ahead);
          __builtin_prefetch(&totals[ahead]);
        }
        tally.add(community[graph.targets[arc]], graph.weight(arc));
      }
      totals[community[node]] -= volumes[node];
      const auto expected_share = static_cast<float>(volumes[node] / whole);
      NodeId best = community[node];
      float best_gain = 0;
      tally.drain([&](NodeId other, float weight) {
        const float gain = weight - expected_share * totals[other];
        best = gain > best_gain ? other : best;
        best_gain = std::max(gain, best_gain);
      });
      has_moved |= community[node] != best;
      community[node] = best;
      totals[best] += volumes[node];
    }
  }
  std::vector<NodeId> number(graph.nodes(), kNoNode);
  NodeId count = 0;
  for (NodeId& own : community) {
    if (number[own] == kNoNode) number[own] = count++;
    own = number[own];
  }
  return community;
}

void discard_arcs_before(NodeId node, Graph& graph) {
  discard_pages(std::as_writable_bytes(std::span(graph.targets).first(graph.offsets[node])));
  discard_pages(std::as_writable_bytes(std::span(graph.weights).first(graph.offsets[node])));
}

// The graph of the communities. Its rows are not sorted. Two such graphs at once would be the peak of a rank's memory,
// so `spent`, if it holds the arcs of `graph`, loses them as they are used.
Graph contract(const ArcView& graph, std::span<const NodeId> community, std::size_t count, Graph* spent) {
  constexpr std::size_t kDiscards = 32;
  std::size_t next_discard = 0;
  const std::vector<NodeId> members = sorted_by(community, count);
  Graph coarse;
  coarse.targets.reserve(graph.targets.size());
  coarse.weights.reserve(graph.targets.size());
  Tally tally(count);
  for (std::size_t i = 0; i < members.size(); ++i) {
    interruption_point(i);
    const NodeId node = members[i];
    if (i + 12 < members.size()) {
      __builtin_prefetch(&graph.offsets[members[i + 12]]);
      __builtin_prefetch(graph.neighbours(members[i + 6]).data());
      for (const NodeId ahead : graph.neighbours(members[i + 2])) __builtin_prefetch(&community[ahead]);
    }
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc)
      tally.add(community[graph.targets[arc]], graph.weight(arc));
    if (i + 1 < members.size() && community[members[i + 1]] == community[node]) continue;
    tally.drain([&](NodeId other, float weight) {
      if (other == community[node]) return;
      coarse.targets.push_back(other);
      coarse.weights.push_back(weight);
    });
    coarse.offsets.push_back(coarse.targets.size());
    if (spent != nullptr && i + 1 < members.size() && members[i + 1] >= next_discard) {
      discard_arcs_before(members[i + 1], *spent);  // Communities are numbered in the order of their first nodes.
      next_discard = members[i + 1] + members.size() / kDiscards;
    }
  }
  return coarse;
}

}  // namespace

std::vector<NodeId> sorted_by(std::span<const NodeId> key, std::size_t keys) {
  std::vector<NodeId> next(keys + 1);
  for (const NodeId value : key) ++next[value + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<NodeId> nodes(key.size());
  for (NodeId node = 0; node < key.size(); ++node) nodes[next[key[node]]++] = node;
  return nodes;
}

Communities find_communities(const ArcView& graph, int sweeps) {
  std::vector<float> volumes(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) volumes[node] = static_cast<float>(graph.strength(node));
  Communities found;
  for (ArcView level = graph; found.levels.size() < kMostLevels && !level.targets.empty(); level = found.top) {
    std::vector<NodeId> community = join_communities(level, volumes, sweeps);
    const std::size_t count = *std::max_element(community.begin(), community.end()) + 1;
    if (count == level.nodes()) break;
    std::vector<float> joined(count);
    for (std::size_t node = 0; node < community.size(); ++node) joined[community[node]] += volumes[node];
    volumes = std::move(joined);
    found.top = contract(level, community, count, found.levels.empty() ? nullptr : &found.top);
    found.levels.push_back(std::move(community));
  }
  return found;
}

}  // namespace rwne
