#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Random vectors and hidden layers, and W = 0. Each row depends only on the seed and its node.
void start_at_random(const ArcView& graph, const Config& config, State& state, Peers& peers);

/// Its last step for the embedding, by model.init_whitening and model.init_length.
void even_out_start(const ArcView& graph, const Config& config, State& state, Peers& peers, ThreadPool& pool);

}  // namespace rwne
