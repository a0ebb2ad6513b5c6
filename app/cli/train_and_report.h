#pragma once

// What `train`, `resume` and `update` share.

#include <string>

#include "rwne/run/run.h"

namespace rwne::app {

/// Listens for the signals that stop training, joins any group, and calls `action`.
void in_group(const Config& config, const std::function<void(Peers&)>& action);

/// Reads the graph, trains with progress and clean stops, and prints the outcome with its scores. It continues `run`,
/// or if that is null starts one in `out`. Call it within in_group().
void train_and_report(const Config& config, RunFolder* run, const std::string& out, Peers& peers, bool json);

using LoadDataset = std::function<Dataset(const Hooks&)>;
using TrainOn = std::function<Outcome(std::shared_ptr<const Dataset>, const Hooks&)>;
/// The same with other ways to read and to train. Only rank 0 reads.
void train_and_report(const Config& config, const LoadDataset& load, const TrainOn& train, Peers& peers, bool json);

}  // namespace rwne::app
