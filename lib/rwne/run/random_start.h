#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Random vectors and hidden layers, and W = 0. Each row depends only on the seed and its node.
void start_at_random(const ArcView& graph, const Config& config, State& state, Peers& peers);

}  // namespace rwne
