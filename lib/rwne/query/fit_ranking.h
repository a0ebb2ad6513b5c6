#pragma once

#include <map>

#include "rwne/config/config.h"
#include "rwne/query/recommend.h"
#include "rwne/run/run_folder.h"

namespace rwne {

/// The weights for recommending on `graph` with vectors that `config` trained. Vectors know the edges that they were
/// trained on, so this sets a tenth of the edges aside, trains again on the rest, and fits the weights to rank that
/// tenth.
Signals fit_ranking(const Graph& graph, Config config, const Hooks& hooks = {});

/// The same for a run's config. The run keeps the result for the next time.
Signals ranking_for(const RunFolder& run, const Graph& graph, const Hooks& hooks = {});

/// Up to `most` seeded ends of `edges`, each with its other ends. On a two-sided graph they are of the first side.
std::map<NodeId, std::vector<NodeId>> sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most);

}  // namespace rwne
