#pragma once

#include "rwne/input/input_files.h"
#include "rwne/input/read_graph.h"

namespace rwne {

/// One graph from `options.path` and `options.links`. Each table's edges are weighted so that together they have its
/// share of the walks.
GraphFile read_linked_tables(const Config::Graph& options, InputFiles& files, int threads);

}  // namespace rwne
