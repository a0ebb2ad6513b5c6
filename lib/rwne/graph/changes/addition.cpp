#include "rwne/graph/changes/addition.h"

#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/graph/changes/removal.h"
#include "rwne/graph/time/order.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

std::string known_name(const Graph& known, const Addition& addition, NodeId node) {
  const std::string_view id = addition.rows.kinds.plain_id(node, addition.rows.names[node]);
  return known.kinds.name_for(known_kind(addition, node).value_or(0), id);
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

// Strangers count down from the top, as the graph may yet gain nodes that have only features.
NodeId known_or_stranger(std::span<const NodeId> nodes, NodeId own) {
  return nodes[own] != kNoNode ? nodes[own] : kNoNode - 1 - own;
}

void match_facts(const Graph& known, const Addition& addition, std::span<const NodeId> nodes, bool keeps_known,
                 MatchedRows& matched) {
  std::vector<std::optional<RelationId>> relations;
  while (relations.size() < std::max<std::size_t>(addition.rows.relations.size(), 1))
    relations.push_back(known_relation(known, addition, static_cast<RelationId>(relations.size())));
  const auto scale = static_cast<float>(known.row_weight / addition.rows.row_weight);
  for (const Fact& own : facts_of(addition.rows, addition.weights_add_up || known.weighted())) {
    const Fact fact{nodes[own.source], nodes[own.target], relations[own.relation].value_or(0), own.weight * scale,
                    own.since};
    if (std::max(fact.source, fact.target) == kNoNode || !relations[own.relation]) {
      ++matched.edges_of_strangers;
      if (relations[own.relation])
        matched.of_strangers.push_back(
            {known_or_stranger(nodes, own.source), known_or_stranger(nodes, own.target), fact.relation});
      continue;
    }
    const bool is_known = has_fact(known.facts, fact, known.relations);
    matched.known_edges += is_known ? 1 : 0;
    if (!is_known || keeps_known) matched.facts.push_back(fact);
  }
  sort_facts(matched.facts, known.relations);
  matched.edges = unlinked_ends(known, matched.facts);
}

MatchedRows in_known_numbers(const Graph& known, const Addition& addition, bool keeps_known_edges) {
  const std::vector<NodeId> nodes = known_nodes(known, addition);
  const auto renumbered = [&](Edge edge) { return Edge{nodes[edge.source], nodes[edge.target]}; };
  const auto is_of_strangers = [&](Edge edge) { return std::max(nodes[edge.source], nodes[edge.target]) == kNoNode; };
  const double scale = known.row_weight / addition.rows.row_weight;
  MatchedRows matched;
  const auto match_edge = [&](Edge own, float weight) {
    if (is_of_strangers(own)) {
      ++matched.edges_of_strangers;
      if (!known.directed && addition.rows.kinds.kind_of(own.source) > addition.rows.kinds.kind_of(own.target))
        std::swap(own.source, own.target);
      matched.of_strangers.push_back({known_or_stranger(nodes, own.source), known_or_stranger(nodes, own.target)});
      return;
    }
    const Edge edge = renumbered(own);
    const bool is_known = known.has_arc(edge.source, edge.target);
    matched.known_edges += is_known ? 1 : 0;
    if (is_known && !keeps_known_edges) return;
    matched.edges.push_back(edge);
    matched.weights.push_back(static_cast<float>(weight * scale));
  };
  if (known.facts.empty()) {
    addition.rows.for_each_edge(match_edge);
  } else {
    match_facts(known, addition, nodes, keeps_known_edges, matched);
  }
  for (const auto& [ends, time, weight] : addition.rows.history) {
    if (!is_of_strangers(ends)) matched.history.push_back({renumbered(ends), time, weight * scale});
  }
  for (const auto& [source, target, time, position] : addition.rows.order)
    matched.order.push_back({known_or_stranger(nodes, source), known_or_stranger(nodes, target), time, position});
  for (const Edge pair : addition.rows.disliked) {
    if (!is_of_strangers(pair)) matched.disliked.push_back(renumbered(pair));
  }
  return matched;
}

// The time of the rating that `graph` has of a pair. Without times, all are as old as each other.
double time_of_rating(const Graph& graph, Edge pair) {
  pair = as_in_history(pair, graph.directed);
  double time = kTimeless;
  for (const History* rows : {&graph.history, &graph.dislike_history}) {
    for (const TimedEdge& row : span_with(*rows, pair, &TimedEdge::ends)) time = std::max(time, row.time);
  }
  return time;
}

// Where both have rated a pair, the older rating goes. Of two as old, the addition's counts.
void remove_older_ratings(Graph& known, Addition& addition) {
  Graph& rows = addition.rows;
  const std::vector<NodeId> nodes = known_nodes(known, addition);
  std::vector<Edge> older_in_known;
  std::vector<Edge> older_in_rows;
  const auto compare = [&](Edge own, float /*weight*/) {
    const Edge pair{nodes[own.source], nodes[own.target]};
    if (time_of_rating(rows, own) >= time_of_rating(known, pair)) return older_in_known.push_back(pair);
    older_in_rows.push_back(own);
  };
  rows.for_each_edge(compare);
  for (const TimedEdge& row : rows.dislike_history) compare(row.ends, 0);
  remove_all_of_pairs(known, older_in_known);
  remove_all_of_pairs(rows, older_in_rows);
  for (const TimedEdge& row : rows.dislike_history)
    known.dislike_history.push_back({{nodes[row.ends.source], nodes[row.ends.target]}, row.time, 0});
  sort_history(known.dislike_history, known.directed);
}

}  // namespace

std::optional<KindId> known_kind(const Addition& addition, NodeId node) {
  if (addition.kinds.empty()) return std::nullopt;
  return addition.kinds[addition.rows.kinds.kind_of(node)];
}

std::vector<NodeId> known_nodes(const Graph& known, const Addition& addition) {
  std::vector<NodeId> nodes(addition.rows.nodes(), kNoNode);
  for (NodeId node = 0; node < nodes.size(); ++node) {
    const std::optional<NodeId> same = known.names.find(known_name(known, addition, node));
    const std::optional<KindId> kind = known_kind(addition, node);
    if (same && (!kind || known.kinds.of[*same] == *kind)) nodes[node] = *same;
  }
  return nodes;
}

std::optional<RelationId> known_relation(const Graph& known, const Addition& addition, RelationId own) {
  if (addition.rows.relations.empty()) return 0;
  return relation_spelt(known.relations, addition.rows.relations[own].name);
}

MatchedRows match_rows(const Graph& known, const Addition& addition) {
  return in_known_numbers(known, addition, false);
}

void add_relations(Graph& known, const Addition& addition) {
  if (known.relations.empty()) return;
  for (RelationId own = 0; own < addition.rows.relations.size(); ++own) {
    if (known_relation(known, addition, own)) continue;
    if (known.facts.empty()) known.facts = facts_of(known, addition.weights_add_up);
    known.relations.push_back(addition.rows.relations[own]);
    known.relations.back().sense = known.relations[0].sense;
  }
}

Graph with_addition(Graph known, Addition addition) {
  add_missing_nodes(known, addition);
  add_relations(known, addition);
  if (addition.are_ratings) remove_older_ratings(known, addition);
  MatchedRows rows = in_known_numbers(known, addition, addition.weights_add_up);
  Graph grown = known.facts.empty() ? with_edges(known, rows.edges, rows.weights, rows.history)
                                    : with_facts(known, rows.facts, rows.history);
  grown.features = std::move(known.features);
  if (grown.history.empty()) put_after(grown.order, rows.order);
  add_to_order(grown, rows.order);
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
