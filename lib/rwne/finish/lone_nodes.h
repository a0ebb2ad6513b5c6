#pragma once

// A *lone* node has features and no edges, so training says nothing of it. For each kind, a linear map from features to
// finished vectors is fitted on the nodes that have both, and gives the lone ones theirs.

#include "rwne/graph/graph.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// `own` holds this rank's whole vectors, and `graph` is in its given order. Frozen nodes stay as they are, and so do
/// the columns of own numbers, which need no map.
void place_lone_nodes(const Graph& graph, const Config& config, StoredRows own, const State& state, Peers& peers,
                      ThreadPool& pool);

}  // namespace rwne
