#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Trains in memory and writes no file. It ignores `config.graph`. If `hooks.should_stop` ends it early, the vectors
/// are those so far, without the `output` options.
Vectors train(const Graph& graph, const Config& config = {}, const Hooks& hooks = {});

}  // namespace rwne
