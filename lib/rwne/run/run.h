#pragma once

// A whole training with a run folder, through to the fitted ranking. With several ranks, all call these with the same
// arguments, but only rank 0 has a dataset, and keeps the folder. It stores the dataset and lets go of it before it
// allocates its tables, so that a caller that keeps no pointer to it gets the memory back.

#include <filesystem>
#include <memory>

#include "rwne/config/config.h"
#include "rwne/input/dataset.h"
#include "rwne/store/run_folder.h"
#include "rwne/train/hooks.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"
#include "rwne/train/training_graph.h"

namespace rwne {

struct Outcome {
  std::filesystem::path run;
  Position position;
  std::uint64_t bytes_exchanged = 0;  // By all ranks.
};

/// A state before its first step: random, or from config.train.init.
State starting_state(const TrainingGraph& graph, const Config& config, Peers& peers, const Hooks& hooks);

/// The end of every training, once its tables are freed: it fits the rankings that are due and missing.
Outcome with_ranking(Outcome outcome, Peers& peers, const Hooks& hooks);

/// Trains a new run in `folder`. If that is empty, the run gets a new folder under checkpoints/.
/// Rank 0 calls `furnish` before the run appears.
Outcome start_run(std::shared_ptr<const Dataset> dataset, const Config& config, const std::filesystem::path& folder,
                  Peers& peers, const Hooks& hooks, const std::function<void(const RunFolder&)>& furnish = nullptr);

/// Throws InputError, naming the key, if `changed` differs from `original` in anything that shapes the model.
void require_same_model(const Config& original, const Config& changed);

/// For repeating the command that started `run`: `given`, as the run holds it. Throws InputError, naming the key, if it
/// differs from the run's settings in more than paths and the use of the machine.
Config repeated_config(const RunFolder& run, const Config& given);

/// Continues `run` from its newest whole checkpoint, to the same bytes as if it had never stopped.
Outcome resume_run(RunFolder& run, std::shared_ptr<const Dataset> dataset, const Config& config, Peers& peers,
                   const Hooks& hooks);

}  // namespace rwne
