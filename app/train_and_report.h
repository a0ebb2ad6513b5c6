#pragma once

#include <string>

#include "rwne/run/run.h"

namespace rwne::app {

/// What `train` and `resume` share: joins any group, reads the graph, trains with progress and clean stops, and prints
/// the outcome with its scores. It continues `run`, or if that is null starts one in `out`.
void train_and_report(const Config& config, RunFolder* run, const std::string& out, bool json);

using LoadDataset = std::function<Dataset(const Hooks&)>;
using TrainOn = std::function<Outcome(const Dataset&, Peers&, const Hooks&)>;
/// The same with other ways to read and to train. Every rank calls both.
void train_and_report(const Config& config, const LoadDataset& load, const TrainOn& train, bool json);

}  // namespace rwne::app
