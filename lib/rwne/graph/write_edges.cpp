#include "rwne/graph/write_edges.h"

#include <fmt/format.h>

#include "rwne/support/files.h"
#include "rwne/support/text.h"

namespace rwne {

void write_edge_list(const Graph& graph, const std::filesystem::path& path) {
  const auto cell = [&](NodeId node) {
    const std::string_view name = graph.names[node];
    const bool plain =
        name.find_first_of("\t\n\"") == std::string_view::npos && !has("#%/'", name.substr(0, 1)) && trim(name) == name;
    return plain ? std::string(name) : double_quoted(name);
  };
  AtomicFile file(path);
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      if (!graph.directed && graph.targets[arc] < node) continue;
      file.write(fmt::format("{}\t{}", cell(node), cell(graph.targets[arc])));
      file.write(graph.weighted() ? fmt::format("\t{}\n", graph.weights[arc]) : "\n");
    }
  }
  file.commit();
}

}  // namespace rwne
