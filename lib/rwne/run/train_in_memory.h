#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/graph/vectors.h"
#include "rwne/store/run_folder.h"
#include "rwne/train/hooks.h"
#include "rwne/train/phase_clock.h"
#include "rwne/train/state.h"

namespace rwne {

/// Trains in memory and writes no file. It ignores `config.graph`. If `hooks.should_stop` ends it early, the vectors
/// are those so far, without the `output` options.
Vectors train(const Graph& graph, const Config& config = {}, const Hooks& hooks = {});

/// All that a run folder would hold of one training.
struct RunInMemory {
  Config config;  // With each "auto" settled.
  Vectors vectors;
  std::vector<State::Table> tables;  // Those of the last checkpoint, in the graph's order.
  Position position;
  std::vector<Position> epochs;
  std::vector<PhaseSeconds> epoch_times{};
  PhaseSeconds closing_times{};  // After the last epoch.
};

/// train(), but it keeps the tables, which take as much memory as a checkpoint takes of the disk.
RunInMemory train_and_keep(const Graph& graph, const Config& config, const Hooks& hooks);

/// Writes a new run that is as if it had been trained in `folder`. `dataset` is what it was trained on.
RunFolder save_run(const RunInMemory& trained, const Dataset& dataset, const std::filesystem::path& folder);

}  // namespace rwne
