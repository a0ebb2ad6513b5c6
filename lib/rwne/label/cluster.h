#pragma once

#include <vector>

#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Each row's cluster, by k-means on their directions. With `clusters` 0 it chooses the number.
std::vector<NodeId> cluster_rows(ConstRows rows, std::size_t clusters, int threads, const Hooks& hooks);

}  // namespace rwne
