#pragma once

// The library's front door. docs/library.md describes it. Everything throws rwne::Error, or rwne::InputError for
// bad input; nothing prints or exits.

#include "rwne/config/config.h"
#include "rwne/config/config_file.h"
#include "rwne/config/presets.h"
#include "rwne/graph/builder.h"
#include "rwne/input/read_graph.h"
#include "rwne/support/error.h"
#include "rwne/support/version.h"
#include "rwne/train/hooks.h"
#include "rwne/vectors/export.h"
#include "rwne/vectors/load.h"
#include "rwne/vectors/vectors.h"

namespace rwne {

/// Trains in memory and writes no file. It ignores `config.graph`. If `hooks.should_stop` ends it early, the vectors
/// are those so far, without the `output` options.
Vectors train(const Graph& graph, const Config& config = {}, const Hooks& hooks = {});

}  // namespace rwne
