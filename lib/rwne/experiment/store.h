#pragma once

// An experiment on disk: experiment.json lists its runs, and each that has ended has a result.json in its folder.

#include <filesystem>

#include "rwne/experiment/results.h"

namespace rwne {

bool is_experiment(const std::filesystem::path& folder);

/// Throws InputError if writing `file` would overwrite the experiment's own records.
void require_not_experiments_file(const std::filesystem::path& folder, const std::filesystem::path& file);

/// Writes the list of runs, without their outcomes.
void write_run_list(const std::filesystem::path& folder, const Results& results);
void write_outcome(const std::filesystem::path& folder, const RunResult& run);
/// The list of runs with the outcomes so far.
Results read_results(const std::filesystem::path& folder);

}  // namespace rwne
