#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/store/run_folder.h"
#include "rwne/train/hooks.h"
#include "rwne/train/state.h"
#include "rwne/train/training_graph.h"

namespace rwne {

/// settle_choices(), but a warm start divides its vectors into the same parts as the run that it begins from.
/// It notes which keys were chosen.
Config settle_for_start(const Config& given, const Graph& graph, std::size_t ranks);

/// The names of `run`, with their kinds in front if `graph` has come to need that since.
Names names_as_in(const Graph& graph, const RunFolder& run);

/// Replaces a random start with the run config.train.init, matched by name. A new node starts at the mean of its old
/// neighbours; if it has none, where the nearest node that has some starts. With train.freeze, marks the old nodes.
/// Returns whether the vectors need even_out_start().
bool start_from_run(const TrainingGraph& training, const Config& config, State& state, const Hooks& hooks);

}  // namespace rwne
