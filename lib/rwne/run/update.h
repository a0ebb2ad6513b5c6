#pragma once

// Adding new rows to a run, as a new run.

#include "rwne/input/dataset.h"
#include "rwne/store/run_folder.h"

namespace rwne {

/// The settings of a run that goes on briefly from `earlier`, and reads new rows as that one read its table.
/// graph.path is empty, as the graph is in no file.
Config config_for_update(const RunFolder& earlier);

/// All that `earlier` was trained on, with the rows of the file at `new_rows`. `files` may hold that in memory.
Dataset grown_dataset(const RunFolder& earlier, const std::string& new_rows, const Config& config, InputFiles files,
                      const Hooks& hooks);

}  // namespace rwne
