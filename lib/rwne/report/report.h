#pragma once

#include <filesystem>

#include "rwne/train/hooks.h"

namespace rwne {

/// Writes one HTML file, with inline SVG and no need of a network, about the run or experiment in `folder`.
void write_report(const std::filesystem::path& folder, const std::filesystem::path& output, const Hooks& hooks = {});

}  // namespace rwne
