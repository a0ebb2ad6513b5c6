#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// `config` with each "auto" that shapes the model replaced by what suits this graph. A run stores the result.
Config settle_choices(Config config, const Graph& graph, std::size_t ranks = 1);

/// `config` with those choices as `settled` has them.
Config with_choices_of(const Config& settled, Config config);

}  // namespace rwne
