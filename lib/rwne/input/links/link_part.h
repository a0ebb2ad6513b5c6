#pragma once

// A *part* is the edges from one column of a table to another. A table has one part for each of its targets.

#include <array>
#include <string>
#include <vector>

#include "rwne/input/input_files.h"
#include "rwne/input/read_graph.h"

namespace rwne {

struct LinkPart {
  GraphFile file;                    // Two-sided, unless both ends are of one kind.
  std::array<std::string, 2> kinds;  // Of its sides.
  std::size_t table = 0;             // 0 is the graph's own, and the links follow.

  std::size_t side_of(NodeId node) const { return file.graph.kinds.kind_of(node); }
  std::string_view id_of(NodeId node) const { return file.graph.kinds.plain_id(node, file.graph.names[node]); }
};

/// The parts of `graph.links[number - 1]`.
std::vector<LinkPart> read_link(const Config::Graph& graph, std::size_t number, InputFiles& files, int threads);

/// The graph's own table. Where it names no kinds, it takes them from the parts of the `links`.
LinkPart read_own_table(const Config::Graph& graph, const std::vector<LinkPart>& links, InputFiles& files, int threads);

}  // namespace rwne
