#pragma once

// An experiment on disk: experiment.json lists its runs, and each that has ended has a result.json in its folder.

#include <filesystem>

#include "rwne/experiment/results.h"

namespace rwne {

bool is_experiment(const std::filesystem::path& folder);

/// Writes the list of runs, without their outcomes.
void write_run_list(const std::filesystem::path& folder, const Results& results);
void write_outcome(const std::filesystem::path& folder, const RunResult& run);
/// The list of runs with the outcomes so far.
Results read_results(const std::filesystem::path& folder);

}  // namespace rwne
