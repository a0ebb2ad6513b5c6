#pragma once

// The parts of a vector that are computed and not trained. Each is [nodes, its dim], in the graph's own order.

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// For each of `levels`, `count` soft bins of its logarithm, at length 1. A level counts as at least 1.
Matrix soft_bins(std::vector<float> levels, std::size_t count);

/// Those of a node's degree.
Matrix role_columns(const Graph& graph, const Config& config, ThreadPool& pool);

/// Singular vectors of the adjacency matrix. Nodes with the same neighbours get the same, linked or not.
Matrix spectral_columns(const Graph& graph, const Config& config, ThreadPool& pool);

/// The main directions of the node features, averaged with the neighbours', and then the node's own numbers.
Matrix feature_columns(const Graph& graph, const Config& config, ThreadPool& pool);

}  // namespace rwne
