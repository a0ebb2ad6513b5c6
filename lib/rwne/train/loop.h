#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/hooks.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// What a run does with training's results as they come. Both are optional.
struct Recorder {
  /// The position still has the epoch's sums.
  std::function<void(const Position&)> epoch_ended;
  /// Called every checkpoint.every_seconds, at a stop, and at the end.
  std::function<void(const State&)> save;
};

/// Trains `state` from its position to train.epochs, or until `hooks.should_stop`.
/// Throws Error, and saves nothing more, once the loss or a table is no longer finite.
void run_loop(const Graph& graph, const Config& config, State& state, Peers& peers, const Hooks& hooks,
              const Recorder& recorder);

}  // namespace rwne
