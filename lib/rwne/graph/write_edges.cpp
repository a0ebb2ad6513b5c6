#include "rwne/graph/write_edges.h"

#include <fmt/format.h>

#include "rwne/support/files.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string edge_list_cell(std::string_view name) {
  const bool plain =
      name.find_first_of("\t\n\"") == std::string_view::npos && !has("#%/'", name.substr(0, 1)) && trim(name) == name;
  return plain ? std::string(name) : double_quoted(name);
}

}  // namespace

void write_edge_list(const Graph& graph, const std::filesystem::path& path) {
  const bool writes_facts = !graph.facts.empty() && !graph.kinds.are_linked_tables();
  const bool weighted = writes_facts ? graph.facts[0].weight > 0 : graph.weighted();
  AtomicFile file(path);
  const auto write = [&](NodeId source, const std::string& between, NodeId target, float weight) {
    file.write(edge_list_cell(graph.names[source]) + between + edge_list_cell(graph.names[target]));
    file.write(weighted ? fmt::format("\t{}\n", weight) : "\n");
  };
  if (writes_facts) {
    file.write(weighted ? "source\trelation\ttarget\tweight\n" : "source\trelation\ttarget\n");
    for (const Fact& fact : graph.facts)
      write(fact.source, "\t" + edge_list_cell(graph.relations[fact.relation].name) + "\t", fact.target, fact.weight);
  } else {
    graph.for_each_edge([&](Edge edge, float weight) { write(edge.source, "\t", edge.target, weight); });
  }
  file.commit();
}

}  // namespace rwne
