#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rwne {

/// Throws InputError if writing `output` would replace a file of a run, or one of `inputs`. A folder stands for the
/// files in it, and a run for all that it and its ancestors read.
void require_spare_output(const std::filesystem::path& output, std::vector<std::string> inputs);

}  // namespace rwne
