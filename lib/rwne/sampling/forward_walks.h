#pragma once

#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"
#include "rwne/sampling/walked_graph.h"

namespace rwne {

/// Batches for learning what follows. Each root is a row, and its one crossing is a walk forward through its source's
/// earlier rows, which ends at its item. They have no pairs. Rivals are drawn by their rows, so the margins leave
/// popularity out.
class ForwardWalks : public BatchSource {
 public:
  static constexpr std::size_t kAskers = 16;

  /// `graph` has sequences.
  ForwardWalks(const WalkedGraph& graph, const Config& config, const Schedule& schedule);
  void fill(std::uint64_t step, Batch& batch) override;

 private:
  Way walk_to(std::size_t row, Random& random);

  const Sequences& sequences_;
  Schedule schedule_;
  std::int64_t seed_;
  std::size_t rivals_per_group_;
  std::vector<AliasEntry> rivals_;
  Mixture mixture_;
  RowGrouper grouper_;
};

}  // namespace rwne
