#pragma once

#include <vector>

#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Each row's cluster, by k-means on the vectors' directions. Clusters are numbered from 0, largest first.
/// With `clusters` 0 it takes the number, up to 50, with the best silhouette on a sample.
std::vector<NodeId> cluster_nodes(const Vectors& vectors, std::size_t clusters = 0, int threads = 0,
                                  const Hooks& hooks = {});

}  // namespace rwne
