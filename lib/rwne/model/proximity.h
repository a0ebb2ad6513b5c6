#pragma once

#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// One exact row of D: the share of the hits of `root`'s walks that each node gets. It takes O(k × arcs) time and
/// never forms the matrix. All zero for a root with no way out. Throws InputError for node2vec.
std::vector<double> proximity_row(const ArcView& graph, const Config& config, NodeId root);

}  // namespace rwne
