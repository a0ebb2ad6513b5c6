#pragma once

#include <vector>

#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Answerer::cluster() on vectors alone.
std::vector<NodeId> cluster_nodes(const Vectors& vectors, std::size_t clusters = 0, int threads = 0,
                                  const Hooks& hooks = {});

}  // namespace rwne
