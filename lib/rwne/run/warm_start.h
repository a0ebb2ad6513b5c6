#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/hooks.h"
#include "rwne/train/state.h"
#include "rwne/train/training_graph.h"

namespace rwne {

/// Replaces a random start with the run config.train.init, matched by name. A new node starts at the mean of its old
/// neighbours; if it has none, where the nearest node that has some starts. With train.freeze, marks the old nodes.
void start_from_run(const TrainingGraph& training, const Config& config, State& state, const Hooks& hooks);

}  // namespace rwne
