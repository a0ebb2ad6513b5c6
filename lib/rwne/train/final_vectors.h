#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Whether the `output` options make the final vectors differ from the embedding.
bool has_finishing(const Config& config);
/// Adds the table kVectors. The embedding stays as it is, so that training can go on; so do frozen rows.
void finish_vectors(const Graph& graph, const Config& config, State& state, Peers& peers);

}  // namespace rwne
