#pragma once

#include <memory>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// The paper's exact objective as batches: each root pairs with every node, as a positive of weight Dᵢⱼ or, where
/// that is 0, as a negative of weight 1. Copies share D.
class ExactPairs : public BatchSource {
 public:
  /// Throws InputError if the graph is too large for this objective.
  static void require_small(std::size_t nodes);

  ExactPairs(const ArcView& graph, const Config& config, const Schedule& schedule);
  void fill(std::uint64_t step, Batch& batch) override;

 private:
  const Schedule& schedule_;
  std::shared_ptr<Matrix> proximity_;
  RowGrouper grouper_;
};

}  // namespace rwne
