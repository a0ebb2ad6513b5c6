#include "rwne/graph/changes/holdout.h"

#include <cmath>

#include "rwne/graph/builder.h"
#include "rwne/graph/changes/fact_changes.h"
#include "rwne/support/random.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

std::uint64_t main_edges(const Graph& graph) {
  if (!graph.kinds.are_linked_tables()) return graph.edges();
  std::uint64_t edges = 0;
  graph.for_each_edge(
      [&](Edge edge, float /*weight*/) { edges += graph.kinds.is_main_edge(edge.source, edge.target) ? 1 : 0; });
  return edges;
}

void remove_arcs(Graph& graph, const std::vector<bool>& removed) {
  std::uint64_t kept = 0;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const std::uint64_t begin = graph.offsets[node];
    graph.offsets[node] = kept;
    for (std::uint64_t arc = begin; arc < graph.offsets[node + 1]; ++arc) {
      if (removed[arc]) continue;
      if (graph.weighted()) graph.weights[kept] = graph.weights[arc];
      graph.targets[kept++] = graph.targets[arc];
    }
  }
  graph.offsets.back() = kept;
  graph.targets.resize(kept);
  if (graph.weighted()) graph.weights.resize(kept);
}

History with_rows(const Graph& graph, TimedEdges rows) {
  History added(rows.begin(), rows.end());
  sort_history(added, graph.directed);
  History whole(graph.history.size() + added.size());
  std::ranges::merge(graph.history, added, whole.begin());
  return whole;
}

}  // namespace

Graph with_facts(const Graph& graph, std::span<const Fact> facts, TimedEdges rows) {
  Graph whole = graph;
  whole.features = {};
  whole.facts.insert(whole.facts.end(), facts.begin(), facts.end());
  sort_facts(whole.facts, whole.relations);
  link_facts(whole);
  whole.history = with_rows(graph, rows);
  return whole;
}

Graph with_edges(const Graph& graph, std::span<const Edge> edges, std::span<const float> weights, TimedEdges rows) {
  GraphBuilder builder(graph.directed);
  builder.names() = graph.names;
  builder.set_kinds(graph.kinds);
  graph.for_each_edge([&](Edge edge, float weight) { builder.add_edge(edge, weight, Direction::kUnstated); });
  for (std::size_t i = 0; i < edges.size(); ++i)
    builder.add_edge(edges[i], weights.empty() ? 1 : weights[i], Direction::kUnstated);
  Graph whole = builder.build();
  whole.disliked = graph.disliked;
  whole.lone = graph.lone;
  whole.row_weight *= graph.row_weight;
  whole.relations = graph.relations;
  whole.dislike_history = graph.dislike_history;
  whole.order = graph.order;
  whole.history = with_rows(graph, rows);
  return whole;
}

std::vector<bool> nodes_with_edges(const Graph& graph) {
  std::vector<bool> has_edge(graph.nodes());
  graph.for_each_edge([&](Edge edge, float /*weight*/) { has_edge[edge.source] = has_edge[edge.target] = true; });
  return has_edge;
}

Facts hold_out_period(Graph& graph, Period period) {
  const ArcView arcs = graph;
  Facts held_out;
  std::ranges::copy_if(graph.facts, std::back_inserter(held_out), [&](const Fact& fact) {
    return graph.relations[fact.relation].links && fact.since >= period.begin && fact.since < period.end;
  });
  std::vector<bool> removed(graph.targets.size());
  for_each_timed_edge(graph.history, [&](TimedEdges rows) {
    if (rows.back().time < period.begin) return;
    const Edge edge = rows[0].ends;
    const bool is_later = rows[0].time >= period.begin;
    if (graph.facts.empty() && is_later && rows[0].time < period.end) held_out.push_back({edge.source, edge.target});
    double earlier_weight = 0;
    for (const TimedEdge& row : rows) earlier_weight += row.time < period.begin ? row.weight : 0;
    const auto take_back = [&](NodeId from, NodeId to) {
      const std::uint64_t arc = arcs.find_arc(from, to).value_or(0);
      removed[arc] = is_later;
      if (graph.weighted() && earlier_weight > 0) graph.weights[arc] = static_cast<float>(earlier_weight);
    };
    take_back(edge.source, edge.target);
    if (!graph.directed) take_back(edge.target, edge.source);
  });
  remove_arcs(graph, removed);
  std::erase_if(graph.history, [&](const TimedEdge& row) { return row.time >= period.begin; });
  std::erase_if(graph.order, [&](const OrderedRow& row) { return row.time >= period.begin; });
  std::erase_if(graph.facts, [&](const Fact& fact) { return fact.since >= period.begin; });
  const std::vector<bool> is_known = nodes_with_edges(graph);
  std::erase_if(held_out, [&](const Fact& edge) { return !is_known[edge.source] || !is_known[edge.target]; });
  return held_out;
}

std::vector<Edge> hold_out_edges(Graph& graph, double share, std::int64_t seed, std::vector<float>* weights,
                                 History* rows, bool in_pairs) {
  std::vector<Edge> held_out;
  const auto wanted = static_cast<std::size_t>(std::ceil(share * static_cast<double>(main_edges(graph))));
  if (wanted == 0) return held_out;
  std::vector<std::uint32_t> leaving(graph.nodes());
  std::vector<std::uint32_t> arriving(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node)
    leaving[node] = static_cast<std::uint32_t>(graph.degree(node));
  for (const NodeId target : graph.targets) ++arriving[target];

  std::vector<bool> removed(graph.targets.size());
  const auto remove = [&](std::uint64_t arc, NodeId from, NodeId to) {
    removed[arc] = true;
    --leaving[from];
    --arriving[to];
  };
  const auto hold_out = [&](std::uint64_t arc, Edge edge) {
    held_out.push_back(edge);
    if (weights != nullptr && graph.weighted()) weights->push_back(graph.weights[arc]);
  };
  const Permutation order(graph.targets.size(), Random(seed, Stream::kHoldout));
  for (std::uint64_t i = 0; i < graph.targets.size() && held_out.size() < wanted; ++i) {
    const std::uint64_t arc = order[i];
    const auto source = static_cast<NodeId>(std::upper_bound(graph.offsets.begin(), graph.offsets.end(), arc) -
                                            graph.offsets.begin() - 1);
    const NodeId target = graph.targets[arc];
    if (!graph.kinds.is_main_edge(source, target)) continue;
    const std::uint64_t back = ArcView(graph).find_arc(target, source).value_or(arc);
    const bool reverse = back != arc && (in_pairs || !graph.directed);  // Whether that goes with it.
    if (reverse && source > target) continue;  // A pair has one chance, however many arcs it has.
    if (leaving[source] < 2 || (reverse ? leaving[target] < 2 : leaving[target] + arriving[target] < 2)) continue;
    remove(arc, source, target);
    hold_out(arc, {source, target});
    if (reverse) remove(back, target, source);
    if (reverse && graph.directed) hold_out(back, {target, source});
  }
  remove_arcs(graph, removed);
  take_rows_without_arcs(graph, rows);
  return held_out;
}

void remove_last_baskets(Graph& graph, OrderedRows held) {
  std::erase_if(graph.order, [&](const OrderedRow& row) {
    const OrderedRows basket = span_with(held, row.source, &OrderedRow::source);
    return !basket.empty() && basket[0].moment() == row.moment();
  });
  std::vector<Edge> gone;
  History held_times;
  for (const OrderedRow& row : held) {
    held_times.push_back({{row.source, row.target}, row.time, 0});
    const OrderedRows kept = span_with(graph.order, row.source, &OrderedRow::source);
    if (std::ranges::find(kept, row.target, &OrderedRow::target) == kept.end())
      gone.push_back({row.source, row.target});
  }
  sort_history(held_times, graph.directed);
  std::erase_if(graph.history, [&](const TimedEdge& row) {
    return std::ranges::binary_search(held_times, TimedEdge{row.ends, row.time, 0});
  });
  std::ranges::sort(gone);
  remove_pairs(graph, gone);
}

void remove_pairs(Graph& graph, std::span<const Edge> pairs) {
  const auto is_listed = [&](NodeId a, NodeId b) {
    return std::ranges::binary_search(pairs, Edge{a, b}) ||
           (!graph.directed && std::ranges::binary_search(pairs, Edge{b, a}));
  };
  std::vector<bool> removed;
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    for (const NodeId other : graph.neighbours(node)) removed.push_back(is_listed(node, other));
  }
  remove_arcs(graph, removed);
  std::erase_if(graph.facts, [&](const Fact& fact) { return is_listed(fact.source, fact.target); });
  take_rows_without_arcs(graph, nullptr);
}

void take_rows_without_arcs(Graph& graph, History* rows) {
  const auto is_held_out = [&](const TimedEdge& row) { return !graph.has_arc(row.ends.source, row.ends.target); };
  if (rows != nullptr) std::ranges::copy_if(graph.history, std::back_inserter(*rows), is_held_out);
  std::erase_if(graph.history, is_held_out);
  std::erase_if(graph.order, [&](const OrderedRow& row) { return !graph.has_arc(row.source, row.target); });
}

}  // namespace rwne
