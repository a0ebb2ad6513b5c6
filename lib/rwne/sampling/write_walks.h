#pragma once

#include <filesystem>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// Writes the walks that training would use, in its order, one a line: the root, then its hits, between tabs.
void write_walks(const Graph& graph, const Config& config, const std::filesystem::path& path);

}  // namespace rwne
