#pragma once

#include <memory>
#include <vector>

#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"
#include "rwne/sampling/walker.h"

namespace rwne {

/// Positives from walks, and negatives from the nodes that each walk did not touch. A root's negatives weigh
/// negatives.ratio times its hits in all, however many of its group's draws it had to mask.
/// Copies share their tables, so each loader thread can have one.
///
/// A local step has only the hits and negatives among the rank's own nodes. The steps in which ranks meet make up for
/// that: there a pair with another rank's node weighs as much more as it is rarer.
class PairSampler : public BatchSource {
 public:
  /// The arcs and `schedule` must outlive the sampler.
  PairSampler(const WalkedGraph& graph, const Config& config, const Schedule& schedule);

  void fill(std::uint64_t step, Batch& batch) override;

 private:
  void draw_negatives(Random of_step, bool is_local, std::size_t first_group, std::size_t per_group,
                      std::span<NodeId> out) const;
  void add_relation_term(std::uint64_t step, std::size_t first_group, Batch& batch);
  void add_pairs(Batch& batch);
  void weigh_by_rarity(bool is_local, Batch& batch) const;
  bool is_own(NodeId node) const { return node - first_own_ < own_nodes_; }

  WalkedGraph graph_;
  Crossings crossings_;  // Only their numbers.
  float degree_power_;
  std::size_t nodes_;
  std::int64_t seed_;
  float ratio_;
  std::size_t negatives_per_group_;
  const Schedule& schedule_;
  NodeId first_own_;
  NodeId own_nodes_;
  DrawTables tables_;
  std::shared_ptr<const Walker> walker_;
  std::shared_ptr<const Walker> crossing_walker_;                 // Null without the relation term.
  std::shared_ptr<const std::vector<AliasEntry>> own_negatives_;  // For local steps. Empty if they are uniform.
  std::vector<NodeId> hits_;
  std::vector<std::uint32_t> last_slot_;
  RowGrouper grouper_;
};

}  // namespace rwne
