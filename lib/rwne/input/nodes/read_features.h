#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// The features of `graph`'s nodes: a table with a node a row, rows of `index:value`, or a NumPy or SciPy matrix.
Features read_features(ByteSource bytes, const Graph& graph, const Config& config);

/// Gives `graph` the features of all `files`. A row that names no node adds one, if features.new_nodes allows that.
void add_features(std::vector<ByteSource> files, Graph& graph, const Config& config);

}  // namespace rwne
