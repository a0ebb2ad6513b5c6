#pragma once

// Random walks. All walks of a call advance together, a step at a time, so that their cache misses overlap.
// A walk is a function of (seed, epoch, root). From a dead end it goes back to its root, then steps.

#include <cstdint>
#include <span>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/sampling/walked_graph.h"

namespace rwne {

/// The chance that a dropout walk keeps each step's node.
std::vector<double> keep_chances(const Config::Walk& walk);

class Walker {
 public:
  /// The arcs must outlive the walker.
  Walker(const WalkedGraph& graph, const Config& config);

  std::size_t length() const { return length_; }
  /// Fills `hits` [roots, length()], with kNoNode where a step gives no hit.
  void walk(std::span<const NodeId> roots, std::uint64_t epoch, std::span<NodeId> hits) const;

 private:
  void walk_first_order(std::span<const NodeId> roots, std::span<Random> randoms, NodeId* hits) const;
  void walk_second_order(std::span<const NodeId> roots, std::span<Random> randoms, NodeId* hits) const;
  std::uint64_t draw_arc(NodeId node, std::uint64_t bits, Random& random) const;
  NodeId draw_biased(NodeId previous, NodeId node, Random& random) const;
  NodeId draw_at_hub(NodeId previous, NodeId node, Random& random) const;
  double weight_of(NodeId source, NodeId target) const;
  double bias(NodeId previous, NodeId next) const;

  ArcView graph_;
  DrawTables tables_;
  std::int64_t seed_;
  std::size_t length_;
  std::uint64_t restart_below_ = 0;
  std::vector<double> keep_;
  bool second_order_;
  double return_bias_;
  double outward_bias_;
};

}  // namespace rwne
