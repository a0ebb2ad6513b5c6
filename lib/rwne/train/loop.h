#pragma once

#include <cstdint>
#include <optional>

#include "rwne/config/config.h"
#include "rwne/sampling/walked_graph.h"
#include "rwne/support/stopwatch.h"
#include "rwne/train/engine.h"
#include "rwne/train/hooks.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Trains `state` from its position to train.epochs, or until `hooks.should_stop`. The caller takes the steps, and
/// records what each reports:
///
///   while (loop.has_step()) record(loop.step());
///   loop.finish();
///
/// Only the time inside these calls counts as training time. They throw Error once the loss or a table is not finite.
class Loop {
 public:
  struct Report {
    std::optional<Position> ended_epoch;  // With the epoch's sums, if the step ended one.
    bool save_is_due = false;             // The state is then current and finite.
  };

  /// All arguments must outlive the loop.
  Loop(const WalkedGraph& graph, const Config& config, State& state, Peers& peers, const Hooks& hooks);

  bool has_step() const { return !stopped_ && state_.position.step < steps_; }
  Report step();
  /// Leaves the state ready to save, and marks it finished unless training was stopped.
  void finish();

 private:
  double learning_rate() const;
  bool meet();
  void count_time();
  std::optional<Position> end_any_epoch();
  void show_progress() const;
  void require_finite_tables();
  [[noreturn]] void fail_not_finite() const;

  Stopwatch uncounted_;
  const Config& config_;
  State& state_;
  Peers& peers_;
  const Hooks& hooks_;
  const Position start_;
  const Schedule schedule_;
  const std::uint64_t steps_;
  std::unique_ptr<Engine> engine_;
  double seconds_at_save_;
  StepSums since_meeting_;  // The sums of this rank's steps.
  bool wants_stop_ = false;
  bool stopped_ = false;
};

}  // namespace rwne
