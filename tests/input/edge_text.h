#pragma once

#include <fmt/ranges.h>

#include <set>

#include "helpers.h"

namespace rwne {

/// The graph as "a-b:1.5 b-c" ("a>b" when directed), in name order, with isolated nodes alone and weights of 1 left
/// out.
inline std::string edge_text(const Graph& graph) {
  std::set<std::string> parts;
  std::set<NodeId> reached(graph.targets.begin(), graph.targets.end());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) == 0 && !reached.contains(node)) parts.emplace(graph.names[node]);
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      const std::string_view target = graph.names[graph.targets[arc]];
      if (!graph.directed && target < graph.names[node]) continue;
      parts.insert(fmt::format("{}{}{}{}", graph.names[node], graph.directed ? '>' : '-', target,
                               graph.weight(arc) == 1 ? "" : fmt::format(":{}", graph.weight(arc))));
    }
  }
  return fmt::format("{}", fmt::join(parts, " "));
}

}  // namespace rwne
