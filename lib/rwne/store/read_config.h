#pragma once

#include <filesystem>

#include "rwne/config/config_json.h"
#include "rwne/input/read_json.h"

namespace rwne {

/// `base` with the file's settings over it.
Config read_config(const std::filesystem::path& path, const std::filesystem::path& data_dir = {}, Config base = {});

/// Whether `path` looks like a config, and not like a graph. A pipe, which cannot be read twice, is taken for a graph.
bool is_config_file(const std::filesystem::path& path);

}  // namespace rwne
