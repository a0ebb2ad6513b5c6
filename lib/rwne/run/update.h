#pragma once

// Adding new rows to a run, as a new run.

#include "rwne/run/run.h"

namespace rwne {

/// The settings of a run that goes on briefly from `earlier`, and reads new rows as that one read its table.
/// graph.path is empty, as the graph is in no file.
Config config_for_update(const RunFolder& earlier);

/// All that `earlier` was trained on, with the rows of the file at `new_rows`. `files` may hold that in memory.
Dataset grown_dataset(const RunFolder& earlier, const std::string& new_rows, const Config& config, InputFiles files,
                      const Hooks& hooks);

/// start_run() for what those two give. The new run takes over the ranking that the earlier one has fitted, if any.
Outcome start_update(std::shared_ptr<const Dataset> grown, const Config& config, const std::filesystem::path& folder,
                     Peers& peers, const Hooks& hooks);
Outcome start_update(const Dataset& grown, const Config& config, const std::filesystem::path& folder, Peers& peers,
                     const Hooks& hooks);

}  // namespace rwne
