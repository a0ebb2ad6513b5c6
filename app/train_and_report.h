#pragma once

#include <functional>

#include "rwne/input/dataset.h"
#include "rwne/run/run.h"

namespace rwne::app {

/// What `train` and `resume` share: joins any group, reads the graph, runs `action` with progress and clean stops,
/// and prints the outcome with its scores.
void train_and_report(const Config& config, bool json,
                      const std::function<Outcome(const Dataset&, Peers&, const Hooks&)>& action);

}  // namespace rwne::app
