#include "rwne/recommend/shelf.h"

namespace rwne {
namespace {

std::vector<NodeId> shelved_nodes(const KnownGraph& graph, KindId kind, bool are_lone) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < graph.arcs.nodes(); ++node) {
    if (graph.kinds.kind_of(node) != kind) continue;
    if (std::ranges::binary_search(graph.lone, node) == are_lone) nodes.push_back(node);
  }
  return nodes;
}

template <typename Count>
std::vector<NodeId> largest_first(std::vector<NodeId> nodes, const Count& count) {
  std::stable_sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return count(a) > count(b); });
  return nodes;
}

std::vector<NodeId> allowed_of(std::vector<NodeId> nodes, const Allowed& allowed) {
  std::erase_if(nodes, [&](NodeId node) { return !allows(allowed, node); });
  return nodes;
}

}  // namespace

Shelf::Shelf(const Shelf& whole, const Allowed& allowed, ConstRows vectors)
    : lone(allowed_of(whole.lone, allowed)),
      by_number(allowed_of(whole.by_number, allowed)),
      by_degree(allowed_of(whole.by_degree, allowed)),
      by_trend(allowed_of(whole.by_trend, allowed)),
      by_last_week(allowed_of(whole.by_last_week, allowed)),
      nearest(vectors, by_number),
      nearest_lone(vectors, lone) {}

Shelf::Shelf(const KnownGraph& graph, KindId kind, ConstRows vectors, const Trends* trends)
    : lone(shelved_nodes(graph, kind, true)),
      by_number(shelved_nodes(graph, kind, false)),
      by_degree(largest_first(by_number, [&](NodeId node) { return graph.arcs.degree(node); })),
      nearest(vectors, by_number),
      nearest_lone(vectors, lone) {
  if (trends == nullptr) return;
  by_trend = largest_first(by_degree, [&](NodeId node) { return trends->of(node).trend; });
  by_last_week = largest_first(by_trend, [&](NodeId node) { return trends->of(node).last_week; });
}

}  // namespace rwne
