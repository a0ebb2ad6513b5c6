#pragma once

// Input from a pipe or from memory cannot be read twice, so a run keeps it as files of its own.

#include <filesystem>

#include "rwne/input/dataset.h"

namespace rwne {

/// Writes such input into `folder`. Returns `config` with the paths of those files.
Config keep_piped_input(const std::filesystem::path& folder, Config config, const Dataset& dataset);

/// `config`, with the paths that the run has `stored` in place of those of such input.
Config with_stored_paths(Config config, Config stored, const Dataset& dataset);

}  // namespace rwne
