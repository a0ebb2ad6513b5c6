#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rwne/graph/graph.h"
#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/stored_rows.h"
#include "rwne/train/phase_clock.h"
#include "rwne/train/row_updates.h"

namespace rwne {

/// The embedding and the predictor, with room for ghost rows. Without a predictor the second has no columns.
using NodeTables = std::array<StoredRows, 2>;

/// Calls `update` on each row of a batch that has no ghosts.
void apply_own_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                         const UpdateRows& update, ThreadPool& pool);

/// Takes this rank's rows of a table, and gives the wanted rows of the others'. They last until the next exchange.
using RowFetcher = std::function<StoredRows(StoredRows own, ThreadPool& pool)>;

/// The processes that train one model. This class is a process alone; distributed/ overrides it for a group.
/// Every rank must make the same calls in the same order. Rank r owns the rows from rank().begin(nodes).
class Peers {
 public:
  virtual ~Peers() = default;

  virtual Rank rank() const { return {}; }
  bool leads() const { return rank().index == 0; }

  /// Replaces each value with its sum over the ranks.
  virtual void sum(std::span<double> /*values*/) {}
  virtual void sum(std::span<float> /*values*/) {}
  /// Every rank's `text`, by rank.
  virtual std::vector<std::string> share(const std::string& text) { return {text}; }
  /// Agrees with the other ranks on a transfer that is repeated: of the rows of `wanted`, which are sorted nodes of
  /// theirs.
  virtual RowFetcher row_fetcher(std::span<const NodeId> /*wanted*/, std::size_t /*nodes*/) {
    return [](StoredRows /*own*/, ThreadPool& /*pool*/) { return StoredRows(); };
  }

  /// Fills the ghost rows of `batch`. `upcoming` is the batch of the next call, or null if that is not known.
  virtual void fetch_ghosts(const NodeTables& /*tables*/, std::size_t /*nodes*/, const Batch& /*batch*/,
                            const Batch* /*upcoming*/) {}

  /// Calls `update` once for each own row that any rank's batch touches, with the sum of their gradients.
  virtual void apply_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                               const UpdateRows& update, ThreadPool& pool) {
    apply_own_gradients(tables, batch, produce, update, pool);
  }
  /// What this rank has sent to others so far.
  virtual std::uint64_t bytes_sent() const { return 0; }

  /// Runs `action` on each rank. If it throws on any, it throws on all, so that none is left waiting.
  void together(const std::function<void()>& action);
  /// The same for an `action` of rank 0 alone, which must not use its peers. It may take longer than their time-out:
  /// they wait while rank 0 lives.
  void on_leader(const std::function<void()>& action);

  PhaseClock& clock() { return clock_; }
  /// Counts this rank's time for `phase`, while the result lives.
  PhaseClock::Scope timed(Phase phase) { return {clock_, phase}; }
  /// Each rank's times since the last call, by rank.
  std::vector<PhaseSeconds> take_times();

 private:
  PhaseClock clock_;
};

}  // namespace rwne
