#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/input/reading.h"

namespace rwne {

struct GraphFile {
  Graph graph;
  Reading reading;
};

/// Reads `options.path` in the format that its content and name show. Throws InputError as "FILE:LINE: ...".
GraphFile read_graph(const Config::Graph& options);
/// The same on up to `threads` threads. The graph does not depend on their number.
GraphFile read_graph(const Config::Graph& options, int threads);

/// The same for a text format from any source.
GraphFile read_graph(ByteSource bytes, const Config::Graph& options);

}  // namespace rwne
