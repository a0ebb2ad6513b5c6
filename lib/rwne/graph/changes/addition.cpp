#include "rwne/graph/changes/addition.h"

#include "rwne/graph/changes/holdout.h"

namespace rwne {
namespace {

std::optional<KindId> known_kind(const Addition& addition, NodeId node) {
  if (addition.kinds.empty()) return std::nullopt;
  return addition.kinds[addition.rows.kinds.kind_of(node)];
}

std::string known_name(const Graph& known, const Addition& addition, NodeId node) {
  const std::string_view id = addition.rows.kinds.plain_id(node, addition.rows.names[node]);
  return known.kinds.name_for(known_kind(addition, node).value_or(0), id);
}

// kNoNode for each that the known graph lacks.
std::vector<NodeId> known_nodes(const Graph& known, const Addition& addition) {
  std::vector<NodeId> nodes(addition.rows.nodes(), kNoNode);
  for (NodeId node = 0; node < nodes.size(); ++node) {
    const std::optional<NodeId> same = known.names.find(known_name(known, addition, node));
    const std::optional<KindId> kind = known_kind(addition, node);
    if (same && (!kind || known.kinds.of[*same] == *kind)) nodes[node] = *same;
  }
  return nodes;
}

void add_missing_nodes(Graph& known, const Addition& addition) {
  const std::vector<NodeId> nodes = known_nodes(known, addition);
  for (NodeId node = 0; node < nodes.size(); ++node) {
    if (nodes[node] != kNoNode) continue;
    if (known.names.find(known_name(known, addition, node))) put_kinds_in_names(known.kinds, known.names);
    known.add_node(known_name(known, addition, node), known_kind(addition, node));
    if (!known.features.exist()) continue;
    known.features.matrix.offsets.push_back(known.features.matrix.offsets.back());
    ++known.features.nodes_without;
  }
}

MatchedRows in_known_numbers(const Graph& known, const Addition& addition, bool keeps_known_edges) {
  const std::vector<NodeId> nodes = known_nodes(known, addition);
  const auto renumbered = [&](Edge edge) { return Edge{nodes[edge.source], nodes[edge.target]}; };
  const auto is_of_strangers = [&](Edge edge) { return std::max(nodes[edge.source], nodes[edge.target]) == kNoNode; };
  const double scale = known.row_weight / addition.rows.row_weight;
  MatchedRows matched;
  addition.rows.for_each_edge([&](Edge own, float weight) {
    if (is_of_strangers(own)) {
      ++matched.edges_of_strangers;
      return;
    }
    const Edge edge = renumbered(own);
    const bool is_known = known.has_arc(edge.source, edge.target);
    matched.known_edges += is_known ? 1 : 0;
    if (is_known && !keeps_known_edges) return;
    matched.edges.push_back(edge);
    matched.weights.push_back(static_cast<float>(weight * scale));
  });
  for (const auto& [ends, time, weight] : addition.rows.history) {
    if (!is_of_strangers(ends)) matched.history.push_back({renumbered(ends), time, weight * scale});
  }
  for (const Edge pair : addition.rows.disliked) {
    if (!is_of_strangers(pair)) matched.disliked.push_back(renumbered(pair));
  }
  return matched;
}

}  // namespace

MatchedRows match_rows(const Graph& known, const Addition& addition) {
  return in_known_numbers(known, addition, false);
}

Graph with_addition(Graph known, const Addition& addition) {
  add_missing_nodes(known, addition);
  const MatchedRows rows = in_known_numbers(known, addition, addition.weights_add_up);
  Graph grown = with_edges(known, rows.edges, rows.weights, rows.history);
  grown.features = std::move(known.features);
  add_dislikes(grown, rows.disliked);
  const std::vector<bool> has_edge = nodes_with_edges(grown);
  std::erase_if(grown.lone, [&](NodeId node) { return has_edge[node]; });
  return grown;
}

void add_dislikes(Graph& graph, std::span<const Edge> pairs) {
  std::vector<Edge>& disliked = graph.disliked;
  for (const auto [a, b] : pairs) disliked.push_back({std::min(a, b), std::max(a, b)});
  std::sort(disliked.begin(), disliked.end());
  disliked.erase(std::unique(disliked.begin(), disliked.end()), disliked.end());
}

}  // namespace rwne
