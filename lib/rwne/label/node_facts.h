#pragma once

#include <memory>

#include "rwne/graph/graph.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// What a run knows of its nodes. The graphs have a node for each row, and are null for vectors alone.
struct NodeFacts {
  ConstRows vectors;
  std::shared_ptr<const Graph> given{};  // With its direction and any features.
  std::shared_ptr<const Graph> graph{};  // Undirected.
};

}  // namespace rwne
