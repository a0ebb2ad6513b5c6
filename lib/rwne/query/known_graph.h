#pragma once

#include <memory>

#include "rwne/graph/graph.h"

namespace rwne {

/// The edges that exist already, as recommending reads them: undirected, and wherever they lie.
struct KnownGraph {
  /// `holder` keeps the names and the arcs alive. It is null where the caller does.
  KnownGraph(const Names& node_names, ArcView given, Sides node_sides, std::shared_ptr<const void> holder);
  explicit KnownGraph(const std::shared_ptr<const Graph>& graph)
      : KnownGraph(graph->names, *graph, graph->sides, graph) {}

  const Names* names;
  ArcView arcs;
  Sides sides;

 private:
  std::shared_ptr<const void> holder_;
  std::shared_ptr<const Graph> undirected_;  // Null if the given arcs are.
};

/// A shared pointer to something that its caller keeps alive.
template <typename T>
std::shared_ptr<const T> borrowed(const T& value) {
  return {std::shared_ptr<const void>(), &value};
}

}  // namespace rwne
