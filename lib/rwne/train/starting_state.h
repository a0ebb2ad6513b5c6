#pragma once

// What happens to the tables before the first step and after the last.

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Smoothing takes this many columns at a time, so that its copy is a fraction of a table.
inline constexpr std::size_t kSmoothingColumns = 32;

/// Random vectors and hidden layers, and W = 0. Each row depends only on the seed and its node.
void start_at_random(const Graph& graph, const Config& config, State& state, Peers& peers);

/// Whether the `output` options make the final vectors differ from the embedding.
bool has_finishing(const Config& config);
/// Adds the table kVectors. The embedding stays as it is, so that training can go on; so do frozen rows.
void finish_vectors(const Graph& graph, const Config& config, State& state, Peers& peers);

}  // namespace rwne
