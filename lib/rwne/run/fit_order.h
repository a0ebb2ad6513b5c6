#pragma once

// As in fit_ranking.h, the rows that the weights are fitted on must be new to W and to the counts. So some late
// baskets are set aside, and W is trained twice: without them, and then on all rows.

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/recommend/order_model.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// `config` is the run's. Too few rows give an empty model, whose ranking says so. With a `ranking`, only W
/// is trained.
OrderModel fit_order(const Graph& graph, const Config& config, const Hooks& hooks, std::optional<Ranking> ranking = {});

}  // namespace rwne
