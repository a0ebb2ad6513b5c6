#pragma once

#include <functional>
#include <vector>

#include "rwne/model/model.h"
#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"

namespace rwne {

using Counts = std::vector<std::int64_t>;  // Rows per rank.

/// Sends `sent_counts[r]` rows of `sent` to each rank r, and fills `received` likewise.
using AllToAll = std::function<void(at::Tensor received, Counts received_counts, at::Tensor sent, Counts sent_counts)>;

/// Fetches each row that a batch needs once, from its owner. It is an autograd function, so backward() returns the
/// gradients the same way, and each owner sums them in rank order. The loss and the optimizer see only tables.
class RowExchange {
 public:
  RowExchange(Rank rank, AllToAll all_to_all);
  ~RowExchange();

  /// See Peers::fetch_rows.
  void fetch(Tables& tables, Batch& batch, std::size_t nodes);

  struct Plan;

 private:
  c10::intrusive_ptr<Plan> plan_;
};

}  // namespace rwne
