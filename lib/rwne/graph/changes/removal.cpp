#include "rwne/graph/changes/removal.h"

#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

template <typename Row>
void erase_marked(std::vector<Row>& rows, const std::vector<bool>& goes) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!goes[i]) rows[kept++] = rows[i];
  }
  rows.resize(kept);
}

double total_weight(TimedEdges rows) {
  double sum = 0;
  for (const TimedEdge& row : rows) sum += row.weight;
  return sum;
}

// A row does not say of which relation it is, so the facts of a pair lose alike.
void take_rows_from_facts(Graph& graph, TimedEdges before) {
  const auto rows_in = [&](TimedEdges history, const Fact& fact) {
    return span_with(history, as_in_history({fact.source, fact.target}, graph.directed), &TimedEdge::ends);
  };
  const auto has_lost = [&](const Fact& fact) {
    return graph.relations[fact.relation].links && rows_in(graph.history, fact).size() < rows_in(before, fact).size();
  };
  std::erase_if(graph.facts, [&](const Fact& fact) { return has_lost(fact) && rows_in(graph.history, fact).empty(); });
  for (Fact& fact : graph.facts) {
    if (!has_lost(fact)) continue;
    const TimedEdges left = rows_in(graph.history, fact);
    if (fact.weight > 0) fact.weight *= static_cast<float>(total_weight(left) / total_weight(rows_in(before, fact)));
    fact.since = std::max(fact.since, left[0].time);
  }
  link_facts(graph);
}

void take_rows_from_arcs(Graph& graph, TimedEdges before) {
  std::vector<Edge> gone;
  for_each_timed_edge(before, [&](TimedEdges rows) {
    const Edge edge = rows[0].ends;
    const TimedEdges left = span_with(graph.history, edge, &TimedEdge::ends);
    if (left.empty()) return gone.push_back(edge);
    if (left.size() == rows.size() || total_weight(left) == 0) return;
    graph.weights.resize(graph.targets.size(), 1);
    for (const auto [from, to] : {edge, graph.directed ? edge : Edge{edge.target, edge.source}})
      graph.weights[ArcView(graph).find_arc(from, to).value()] = static_cast<float>(total_weight(left));
  });
  remove_pairs(graph, gone);
}

// `numbers` rise with the nodes, so all stays sorted.
void renumber_ends(Graph& graph, std::span<const NodeId> numbers) {
  const auto renumber = [&](auto& pair) {
    pair.source = numbers[pair.source];
    pair.target = numbers[pair.target];
  };
  std::ranges::for_each(graph.disliked, renumber);
  std::ranges::for_each(graph.facts, renumber);
  std::ranges::for_each(graph.order, renumber);
  for (History* rows : {&graph.history, &graph.dislike_history})
    std::ranges::for_each(*rows, renumber, &TimedEdge::ends);
  for (std::vector<NodeId>* nodes : {&graph.targets, &graph.lone}) {
    for (NodeId& node : *nodes) node = numbers[node];
  }
}

}  // namespace

void remove_rows(Graph& graph, const std::vector<bool>& of_history, const std::vector<bool>& of_order) {
  const History before = graph.history;
  erase_marked(graph.history, of_history);
  erase_marked(graph.order, of_order);
  graph.facts.empty() ? take_rows_from_arcs(graph, before) : take_rows_from_facts(graph, before);
}

void remove_all_of_pairs(Graph& graph, std::vector<Edge> pairs) {
  std::ranges::sort(pairs);
  remove_pairs(graph, pairs);
  const auto either_way = [](const auto& test, Edge pair) {
    return test(pair) || test(Edge{pair.target, pair.source});
  };
  const auto is_listed = [&](Edge pair) { return std::ranges::binary_search(pairs, pair); };
  std::erase_if(graph.dislike_history, [&](const TimedEdge& row) {
    return graph.directed ? is_listed(row.ends) : either_way(is_listed, row.ends);
  });
  // A disliked pair has no direction, so it stays while the other end's dislike does.
  const auto has_row = [&](Edge pair) { return !span_with(graph.dislike_history, pair, &TimedEdge::ends).empty(); };
  std::erase_if(graph.disliked, [&](Edge pair) { return either_way(is_listed, pair) && !either_way(has_row, pair); });
}

std::vector<bool> nodes_in_rows(const Graph& graph) {
  std::vector<bool> is_end(graph.nodes());
  for_each_pair(graph, [&](Edge pair) { is_end[pair.source] = is_end[pair.target] = true; });
  return is_end;
}

void remove_nodes(Graph& graph, const std::vector<bool>& goes) {
  if (std::ranges::none_of(goes, std::identity())) return;
  std::erase_if(graph.lone, [&](NodeId node) { return goes[node]; });

  Features& features = graph.features;
  const Names names = std::exchange(graph.names, {});
  std::vector<NodeId> numbers(names.size());
  std::vector<NodeId> kept;
  for (NodeId node = 0; node < names.size(); ++node) {
    if (!goes[node]) {
      numbers[node] = graph.names.add(names[node]);
      kept.push_back(node);
    } else if (features.nodes_without > 0 && !features.describe(node)) {
      --features.nodes_without;
    }
  }
  renumber_ends(graph, numbers);
  graph.offsets.erase(graph.offsets.begin());  // What is left are the ends of the rows.
  erase_marked(graph.offsets, goes);
  graph.offsets.insert(graph.offsets.begin(), 0);
  erase_marked(graph.kinds.of, goes);
  if (features.exist()) features.matrix = some_rows(features.matrix, kept);
}

}  // namespace rwne
