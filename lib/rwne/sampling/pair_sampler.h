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
class PairSampler : public BatchSource {
 public:
  /// `graph` and `schedule` must outlive the sampler.
  PairSampler(const Graph& graph, const Config& config, const Schedule& schedule);

  void fill(std::uint64_t step, Batch& batch) override;

 private:
  void draw_negatives(std::uint64_t step, std::size_t first_group, Batch& batch) const;
  void add_pairs(Batch& batch);

  std::size_t nodes_;
  std::int64_t seed_;
  float ratio_;
  std::size_t negatives_per_group_;
  const Schedule& schedule_;
  std::shared_ptr<const Walker> walker_;
  std::shared_ptr<const std::vector<AliasEntry>> by_degree_;  // Null for uniform negatives.
  std::vector<NodeId> hits_;
  std::vector<std::uint32_t> last_slot_;
  RowGrouper grouper_;
};

}  // namespace rwne
