#pragma once

#include <string>
#include <vector>

#include "rwne/config/config.h"

namespace rwne {

/// The files of configs/ that are built into the library, named without .json.
std::vector<std::string> preset_names();

/// `base` with the preset's settings over it. Throws InputError, with the nearest name, if there is no such preset.
Config preset_config(const std::string& name, Config base = {}, const std::string& data_dir = "");

}  // namespace rwne
