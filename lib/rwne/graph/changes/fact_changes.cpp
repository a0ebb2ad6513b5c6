#include "rwne/graph/changes/fact_changes.h"

#include <cmath>

#include "rwne/graph/builder.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/support/random.h"

namespace rwne {

Facts facts_of(const Graph& graph, bool add_up) {
  if (!graph.facts.empty()) return graph.facts;
  Facts facts;
  graph.for_each_edge([&](Edge edge, float weight) {
    Fact fact{edge.source, edge.target, 0, add_up || graph.weighted() ? weight : 0};
    const auto first_row = std::ranges::lower_bound(graph.history, edge, {}, &TimedEdge::ends);
    if (first_row != graph.history.end() && first_row->ends == edge) fact.since = first_row->time;
    if (!graph.directed && graph.kinds.kind_of(edge.source) > graph.kinds.kind_of(edge.target))
      std::swap(fact.source, fact.target);
    facts.push_back(fact);
  });
  std::ranges::sort(facts, {}, &Fact::key);
  return facts;
}

Facts as_facts(std::span<const Edge> edges) {
  Facts facts;
  for (const auto [source, target] : edges) facts.push_back({source, target});
  return facts;
}

std::vector<Edge> unlinked_ends(const Graph& graph, std::span<const Fact> facts) {
  std::vector<Edge> ends;
  for (const Fact& fact : facts) {
    const Edge edge{fact.source, fact.target};
    const bool is_new = ends.empty() || ends.back() != edge;
    if (is_new && graph.relations[fact.relation].links && !graph.has_arc(edge.source, edge.target))
      ends.push_back(edge);
  }
  return ends;
}

void link_facts(Graph& graph) {
  GraphBuilder builder(graph.directed);
  builder.names() = graph.names;
  builder.declare_directed();
  for (const Fact& fact : graph.facts) {
    const Relation& relation = graph.relations[fact.relation];
    if (!relation.links) continue;
    builder.add_edge(Edge{fact.source, fact.target}, fact.weight > 0 ? std::optional(fact.weight) : std::nullopt,
                     relation.sense == Relation::kDirected ? Direction::kDirected : Direction::kUndirected);
  }
  Graph linked = builder.build();
  graph.offsets = std::move(linked.offsets);
  graph.targets = std::move(linked.targets);
  graph.weights = std::move(linked.weights);
}

Facts hold_out_facts(Graph& graph, double share, std::int64_t seed, bool of_all_tables, History* rows) {
  if (share == 0) return {};
  const auto may_go = [&](const Fact& fact) {
    const Relation& relation = graph.relations[fact.relation];
    return relation.links && (relation.is_own || of_all_tables);
  };
  std::vector<std::uint32_t> links(graph.nodes());
  for (const Fact& fact : graph.facts) {
    for (const NodeId end : {fact.source, fact.target}) links[end] += graph.relations[fact.relation].links ? 1 : 0;
  }
  auto wanted = std::llround(std::ceil(share * static_cast<double>(std::ranges::count_if(graph.facts, may_go))));
  std::vector<bool> is_held(graph.facts.size());
  const Permutation order(graph.facts.size(), Random(seed, Stream::kHoldout));
  for (std::size_t i = 0; i < is_held.size() && wanted > 0; ++i) {
    const Fact& fact = graph.facts[order[i]];
    if (!may_go(fact) || links[fact.source] < 2 || links[fact.target] < 2) continue;
    is_held[order[i]] = true;
    --links[fact.source];
    --links[fact.target];
    --wanted;
  }
  Facts held;
  const Facts all = std::exchange(graph.facts, {});
  for (std::size_t i = 0; i < all.size(); ++i) (is_held[i] ? held : graph.facts).push_back(all[i]);
  link_facts(graph);
  take_rows_without_arcs(graph, rows);
  return held;
}

}  // namespace rwne
