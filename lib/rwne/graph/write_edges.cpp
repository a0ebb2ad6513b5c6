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
  graph.for_each_edge([&](Edge edge, float weight) {
    file.write(fmt::format("{}\t{}", cell(edge.source), cell(edge.target)));
    file.write(graph.weighted() ? fmt::format("\t{}\n", weight) : "\n");
  });
  file.commit();
}

}  // namespace rwne
