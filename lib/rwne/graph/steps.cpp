#include "rwne/graph/steps.h"

#include <numeric>

namespace rwne {
namespace {

template <typename Key>
Steps sorted_steps(const FactView& graph, std::span<const NodeId> places, bool only_links, const Key& key) {
  const auto place = [&](NodeId node) { return places.empty() ? node : places[node]; };
  const auto for_steps = [&](const auto& visit) {
    graph.for_each([&](const Fact& fact) {
      if (only_links && !graph.relations[fact.relation].links) return;
      const Way way = way_of(fact.relation);
      visit(place(fact.source), Step{way, place(fact.target)});
      visit(place(fact.target), Step{graph.reverse_of(way), place(fact.source)});
    });
  };
  Steps all{std::vector<std::uint64_t>(graph.arcs.nodes() + 1), {}};
  for_steps([&](NodeId from, Step /*step*/) { ++all.offsets[from]; });
  std::partial_sum(all.offsets.begin(), all.offsets.end(), all.offsets.begin());
  all.steps.resize(all.offsets.back());
  for_steps([&](NodeId from, Step step) { all.steps[--all.offsets[from]] = step; });
  for (std::size_t node = 0; node < graph.arcs.nodes(); ++node)
    std::ranges::sort(all.steps.data() + all.offsets[node], all.steps.data() + all.offsets[node + 1], {}, key);
  return all;
}

}  // namespace

FactView::FactView(ArcView given, Relations named, std::span<const Fact> listed)
    : arcs(given), relations(std::move(named)), facts(listed) {
  if (relations.empty()) relations.push_back({"", arcs.directed ? Relation::kDirected : Relation::kSymmetric});
}

Steps Steps::by_way(const FactView& graph) { return sorted_steps(graph, {}, false, std::identity()); }

Steps Steps::by_end(const FactView& graph, std::span<const NodeId> places) {
  return sorted_steps(graph, places, true, [](Step step) { return std::pair(step.to, step.way); });
}

}  // namespace rwne
