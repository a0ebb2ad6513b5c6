#include "rwne/recommend/typed_graph.h"

#include "rwne/search/answer.h"
#include "rwne/support/error.h"

namespace rwne {

TypedGraph::TypedGraph(FactView facts, const Kinds& kinds)
    : facts_(std::move(facts)),
      steps_(Steps::by_way(facts_)),
      kinds_(relations().size(), kinds.exist() ? kinds.main_link() : KindPair{0, 0}),
      ends_(ways()) {
  for (NodeId node = 0; node < nodes(); ++node) {
    first_run_.push_back(way_of_run_.size());
    for (std::uint64_t step = steps_.offsets[node]; step < steps_.offsets[node + 1]; ++step) {
      if (step > steps_.offsets[node] && steps_.steps[step].way == way_of_run_.back()) continue;
      way_of_run_.push_back(steps_.steps[step].way);
      run_starts_.push_back(step);
    }
  }
  first_run_.push_back(way_of_run_.size());
  run_starts_.push_back(steps_.steps.size());
  for (Way way = 0; way < ways(); ++way) {
    if (!links(way)) undoing_ways_.push_back(way);
  }
  if (!kinds.exist()) return;
  facts_.for_each([&](const Fact& fact) { kinds_[fact.relation] = {kinds.of[fact.source], kinds.of[fact.target]}; });
}

KindPair TypedGraph::kinds_of(Way way) const {
  const KindPair kinds = kinds_[relation_of(way)];
  return is_against(way) ? KindPair{kinds.target, kinds.source} : kinds;
}

std::span<const NodeId> TypedGraph::ends(Way way) const {
  return ends_[way].get([&] {
    std::vector<Answer> counts;
    for (NodeId node = 0; node < nodes(); ++node) {
      if (const std::size_t count = frequency(way, node)) counts.push_back({node, static_cast<float>(count)});
    }
    keep_best(counts, counts.size());
    return nodes_in(counts);
  });
}

std::optional<Way> TypedGraph::way_from(KindId kind, RelationId relation, bool reverse) const {
  const Way along = way_of(relation);
  if (!reverse && kinds_of(along).source == kind) return along;
  return kinds_of(along).target == kind ? std::optional(reverse_of(along)) : std::nullopt;
}

std::optional<RelationId> TypedGraph::usual_relation(KindId asking, KindId offered) const {
  std::optional<RelationId> first;
  Relations own;
  for (RelationId relation = 0; relation < relations().size(); ++relation) {
    if (!kinds_[relation].joins(asking, offered) || !relations()[relation].links) continue;
    if (!first) first = relation;
    if (relations()[relation].is_own) own.push_back(relations()[relation]);
  }
  if (own.size() > 1) throw InputError("the graph has several relations; choose with --relation among {}", listed(own));
  return first;
}

}  // namespace rwne
