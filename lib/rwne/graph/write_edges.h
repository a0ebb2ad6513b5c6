#pragma once

#include <filesystem>

#include "rwne/graph/graph.h"

namespace rwne {

/// Writes one edge a line: source, target and any weight, between tabs. Names are quoted where the reader needs it.
/// A table of several relations gives a fact a line, with its relation in the middle, under a header.
void write_edge_list(const Graph& graph, const std::filesystem::path& path);

}  // namespace rwne
