#pragma once

#include <array>
#include <vector>

#include "rwne/graph/graph.h"
#include "rwne/search/answer.h"

namespace rwne {

/// Where walks of two and three steps from one node end. One thread uses one, again and again.
///
/// A step follows a bounded number of arcs, those that carry most first, so its cost does not grow with the graph.
class ShortWalks {
 public:
  /// The least chance of a node that was reached, since 0 marks those that were not.
  static constexpr float kTinyChance = 1e-30F;

  struct Arrival {
    float chance = 0;
    float damped = 0;  // The same if each first step counts by the square root of its target's degree.
  };

  /// `graph` is undirected, and `strengths` has each node's total weight. Both must outlive this.
  ShortWalks(ArcView graph, std::span<const float> strengths, bool has_two_sides = false);
  /// Takes the first `steps` of the three.
  void start_from(NodeId node, std::size_t steps = 3);
  /// The same from a node outside the graph that is linked to each of `items`. Given a `node`, half of the walks start
  /// there.
  void start_from_items(std::span<const NodeId> items, NodeId node = kNoNode);

  float strength(NodeId node) const { return strengths_[node]; }
  const Arrival& after_one(NodeId node) const { return steps_[0].arrivals[node]; }
  const Arrival& after_two(NodeId node) const { return steps_[1].arrivals[node]; }
  const Arrival& after_three(NodeId node) const { return steps_[2].arrivals[node]; }
  std::span<const Arrival> arrivals_after(std::size_t steps) const { return steps_[steps - 1].arrivals; }
  std::span<const NodeId> reached_by_two() const { return steps_[1].nodes(); }
  std::span<const NodeId> reached_by_three() const { return steps_[2].nodes(); }

 private:
  struct Step {
    std::span<const NodeId> nodes() const { return {reached.data(), count}; }

    std::vector<Arrival> arrivals;  // [nodes]
    std::vector<NodeId> reached;    // With room for more.
    std::size_t count = 0;
  };

  /// A step follows at most so many `arcs`. It passes over those that carry a small mass, and far less than its best.
  struct Budget {
    std::size_t arcs;
    std::size_t arcs_per_node;  // One hub must not use up a step.
    float small_mass;
  };

  void clear();
  void go_on(NodeId start, std::size_t steps);
  void spread(NodeId node, Arrival mass, std::size_t most_arcs, Step& to) const;
  void take_step(const Step& from, NodeId start, Budget budget, Step& to);

  ArcView graph_;
  std::span<const float> strengths_;
  bool has_two_sides_;
  std::array<Step, 3> steps_;
  std::vector<Answer> ranked_;  // Room for take_step().
};

}  // namespace rwne
