#pragma once

#include <filesystem>

#include "rwne/train/hooks.h"

namespace rwne {

/// Writes one HTML file, with inline SVG and no need of a network, about the run or experiment in `folder`. Of the node
/// tables it holds only `title_column`, or else a column that is named as a title.
void write_report(const std::filesystem::path& folder, const std::filesystem::path& output, const Hooks& hooks = {},
                  const std::string& title_column = "");

}  // namespace rwne
