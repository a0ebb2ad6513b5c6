#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/input/reading.h"
#include "rwne/input/table/table.h"
#include "rwne/support/machine.h"

namespace rwne {

struct GraphFile {
  Graph graph;
  Reading reading;
};

/// Reads `options.path` in the format that its content and name show, with any `options.links`. Throws InputError as
/// "FILE:LINE: ...". The graph does not depend on the number of threads.
GraphFile read_graph(const Config::Graph& options, int threads = available_cores());

/// The same for a text format from any source.
GraphFile read_graph(ByteSource bytes, const Config::Graph& options);

/// Shows `look` the header and the first rows of the table that read_graph() would read.
void look_at_edge_table(ByteSource bytes, const Config::Graph& options, const std::function<void(Table&)>& look);

}  // namespace rwne
