#include "rwne/graph/shape.h"

#include <numeric>

namespace rwne {

Shape measure_shape(const Graph& graph) {
  const std::size_t nodes = graph.nodes();
  std::vector<NodeId> parent(nodes);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](NodeId node) {
    while (parent[node] != node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  };
  std::vector<std::uint32_t> degrees(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    degrees[node] = static_cast<std::uint32_t>(graph.degree(node));
    if (node + 4 < nodes) {
      for (const NodeId ahead : graph.neighbours(node + 4)) __builtin_prefetch(&parent[ahead]);
    }
    for (const NodeId neighbour : graph.neighbours(node)) {
      if (!graph.directed && neighbour > node) break;  // That row has this edge too.
      const NodeId a = root_of(node);
      const NodeId b = root_of(neighbour);
      parent[std::max(a, b)] = std::min(a, b);
    }
  }
  std::vector<std::uint32_t> sizes(nodes);
  for (NodeId node = 0; node < nodes; ++node) ++sizes[root_of(node)];
  std::nth_element(degrees.begin(), degrees.begin() + static_cast<std::ptrdiff_t>(nodes / 2), degrees.end());
  const auto [least, most] = std::minmax_element(degrees.begin(), degrees.end());

  const auto components_of_size = [&](std::uint32_t size) {
    return static_cast<std::size_t>(std::count(sizes.begin(), sizes.end(), size));
  };
  return {*least,
          degrees[nodes / 2],
          *most,
          static_cast<double>(graph.targets.size()) / static_cast<double>(nodes),
          nodes - components_of_size(0),
          *std::max_element(sizes.begin(), sizes.end()),
          components_of_size(1)};
}

}  // namespace rwne
