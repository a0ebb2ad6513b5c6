#pragma once

// A graph's facts by node: each is a *step* from either of its ends.

#include "rwne/graph/graph.h"

namespace rwne {

struct Step {
  Way way;
  NodeId to;
  auto operator<=>(const Step&) const = default;
};

/// The edges of a graph with their relations, wherever they lie. Without facts, each arc is one of the relation 0.
struct FactView {
  FactView() = default;
  FactView(const Graph& graph) : FactView(graph, graph.relations, graph.facts) {}
  FactView(ArcView given, Relations named, std::span<const Fact> listed);

  Way reverse_of(Way way) const { return relations[relation_of(way)].sense == Relation::kSymmetric ? way : way ^ 1; }
  std::size_t ways() const { return 2 * relations.size(); }

  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (const Fact& fact : facts) visit(fact);
    for (NodeId node = 0; facts.empty() && node < arcs.nodes(); ++node) {
      for (const NodeId other : arcs.neighbours(node)) {
        if (arcs.directed || node < other) visit(Fact{node, other});
      }
    }
  }

  ArcView arcs;
  Relations relations;  // At least one, which may have no name.
  std::span<const Fact> facts;
};

struct StepView {
  std::span<const Step> from(NodeId node) const {
    return steps.subspan(offsets[node], offsets[node + 1] - offsets[node]);
  }

  std::span<const std::uint64_t> offsets;  // [nodes + 1]
  std::span<const Step> steps;
};

struct Steps {
  /// Each node's are sorted by way, for following one.
  static Steps by_way(const FactView& graph);
  /// Each node's are sorted by where they lead, for finding the ways of an arc. Facts that are no arcs are left out.
  /// `places` renumbers the nodes, and may be empty.
  static Steps by_end(const FactView& graph, std::span<const NodeId> places);

  StepView view() const { return {offsets, steps}; }

  std::vector<std::uint64_t> offsets;
  std::vector<Step> steps;
};

}  // namespace rwne
