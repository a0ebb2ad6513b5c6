// Sorting by community from the top level down gives the order.

#include "rwne/graph/community_order.h"

#include <numeric>

#include "rwne/graph/communities.h"
#include "rwne/graph/shares.h"
#include "rwne/support/matrix.h"

namespace rwne {
namespace {

std::vector<CommunitySize> sizes_on_top(const ArcView& graph, const Communities& found, std::size_t communities) {
  std::vector<CommunitySize> sizes(communities);
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    const NodeId community = found.of(node);
    ++sizes[community].nodes;
    sizes[community].arcs += graph.degree(node);
  }
  return sizes;
}

}  // namespace

std::vector<NodeId> places_in(std::span<const NodeId> order) {
  std::vector<NodeId> places(order.size());
  for (NodeId place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

std::vector<NodeId> community_order(const ArcView& graph, std::size_t shares) {
  constexpr int kSweeps = 2;  // An order needs no more.
  Communities found = find_communities(graph, kSweeps);
  const ArcView top = found.levels.empty() ? graph : ArcView(found.top);
  std::vector<NodeId> order(top.nodes());
  std::iota(order.begin(), order.end(), 0);
  if (shares > 1) order = order_in_shares(top, sizes_on_top(graph, found, order.size()), shares);
  for (auto members = found.levels.rbegin(); members != found.levels.rend(); ++members) {
    const std::vector<NodeId> places = places_in(order);
    for (NodeId& community : *members) community = places[community];
    order = sorted_by(*members, places.size());
  }
  return order;
}

Graph in_order(const ArcView& graph, std::span<const NodeId> order, ThreadPool& pool) {
  const std::vector<NodeId> places = places_in(order);
  Graph ordered;
  ordered.directed = graph.directed;
  for (const NodeId node : graph.lone) ordered.lone.push_back(places[node]);
  std::sort(ordered.lone.begin(), ordered.lone.end());
  resize_on_huge_pages(ordered.offsets, order.size() + 1);
  resize_on_huge_pages(ordered.targets, graph.targets.size());
  resize_on_huge_pages(ordered.weights, graph.weights.size());
  for (std::size_t place = 0; place < order.size(); ++place)
    ordered.offsets[place + 1] = ordered.offsets[place] + graph.degree(order[place]);
  pool.for_ranges(order.size(), 1024, [&](std::size_t begin, std::size_t end) {
    std::vector<std::uint64_t> row;  // Each arc's new target, then its place in the old row.
    for (std::size_t place = begin; place < end; ++place) {
      if (place + 4 < end) __builtin_prefetch(graph.neighbours(order[place + 4]).data());
      row.clear();
      for (const NodeId target : graph.neighbours(order[place]))
        row.push_back(std::uint64_t{places[target]} << 32 | row.size());
      std::sort(row.begin(), row.end());
      for (std::size_t i = 0; i < row.size(); ++i) {
        const std::uint64_t arc = ordered.offsets[place] + i;
        ordered.targets[arc] = static_cast<NodeId>(row[i] >> 32);
        if (graph.weighted()) ordered.weights[arc] = graph.weights[graph.offsets[order[place]] + (row[i] & UINT32_MAX)];
      }
    }
  });
  return ordered;
}

}  // namespace rwne
