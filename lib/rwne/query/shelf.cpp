#include "rwne/query/shelf.h"

namespace rwne {
namespace {

std::vector<NodeId> shelved_nodes(const KnownGraph& graph, KindId kind, const Allowed& allowed, bool are_lone) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < graph.arcs.nodes(); ++node) {
    if (graph.sides.kind_of(node) != kind || !allows(allowed, node)) continue;
    if (std::ranges::binary_search(graph.lone, node) == are_lone) nodes.push_back(node);
  }
  return nodes;
}

template <typename Count>
std::vector<NodeId> largest_first(std::vector<NodeId> nodes, const Count& count) {
  std::stable_sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return count(a) > count(b); });
  return nodes;
}

}  // namespace

Shelf::Shelf(const KnownGraph& graph, KindId kind, const Allowed& allowed, ConstRows vectors, const Trends* trends)
    : lone(shelved_nodes(graph, kind, allowed, true)),
      by_degree(shelved_nodes(graph, kind, allowed, false)),
      nearest(vectors, by_degree),
      nearest_lone(vectors, lone) {
  by_degree = largest_first(std::move(by_degree), [&](NodeId node) { return graph.arcs.degree(node); });
  if (trends == nullptr) return;
  by_trend = largest_first(by_degree, [&](NodeId node) { return trends->of(node).trend; });
  by_last_week = largest_first(by_trend, [&](NodeId node) { return trends->of(node).last_week; });
}

}  // namespace rwne
