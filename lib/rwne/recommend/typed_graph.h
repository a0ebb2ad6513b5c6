#pragma once

// A graph whose edges have a direction or several relations, arranged for following one way at a time.

#include "rwne/graph/steps.h"
#include "rwne/support/lazy.h"

namespace rwne {

class TypedGraph {
 public:
  /// The facts and `kinds` must outlive this.
  TypedGraph(FactView facts, const Kinds& kinds);

  std::size_t nodes() const { return facts_.arcs.nodes(); }
  std::size_t ways() const { return facts_.ways(); }
  const Relations& relations() const { return facts_.relations; }
  Way reverse_of(Way way) const { return facts_.reverse_of(way); }
  bool links(Way way) const { return relations()[relation_of(way)].links; }
  /// The ways that do not link.
  std::span<const Way> undoing_ways() const { return undoing_ways_; }
  /// Of the askers and of the ends.
  KindPair kinds_of(Way way) const;
  double mean_steps() const { return static_cast<double>(steps_.steps.size()) / static_cast<double>(nodes()); }

  std::span<const Step> from(NodeId node) const { return steps_.view().from(node); }
  std::span<const Step> from(NodeId node, Way way) const {
    // Counting has no branch to guess, and a node has few ways.
    std::uint64_t run = first_run_[node];
    const std::uint64_t end = first_run_[node + 1];
    for (std::uint64_t other = run; other < end; ++other) run += way_of_run_[other] < way ? 1 : 0;
    if (run == end || way_of_run_[run] != way) return {};
    return {steps_.steps.data() + run_starts_[run], steps_.steps.data() + run_starts_[run + 1]};
  }
  bool has(NodeId node, Step step) const { return std::ranges::binary_search(from(node, step.way), step); }
  /// How many facts of `way` end at `node`.
  std::size_t frequency(Way way, NodeId node) const { return from(node, reverse_of(way)).size(); }
  /// All nodes at which `way` ends, the most frequent first.
  std::span<const NodeId> ends(Way way) const;

  /// The way of `relation` from a node of this kind, if there is one. Between two kinds, the kind decides.
  std::optional<Way> way_from(KindId kind, RelationId relation, bool reverse) const;
  /// The relation that is meant between these kinds if none is named: the only one, or that of the first table. Nothing
  /// if none joins them. Throws InputError, with the choices, if that table has several.
  std::optional<RelationId> usual_relation(KindId asking, KindId offered) const;

 private:
  FactView facts_;
  Steps steps_;
  // A *run* is the steps of one node by one way.
  std::vector<std::uint64_t> first_run_;  // [nodes + 1]
  std::vector<Way> way_of_run_;
  std::vector<std::uint64_t> run_starts_;  // [runs + 1]
  std::vector<KindPair> kinds_;            // Of each relation.
  std::vector<Way> undoing_ways_;
  std::vector<Lazy<std::vector<NodeId>>> ends_;
};

}  // namespace rwne
