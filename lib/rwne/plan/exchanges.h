#pragma once

// How often ranks exchange rows. docs/distributed.md describes the steps between, in which each trains alone.

#include <cstdint>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/sampling/schedule.h"

namespace rwne {

/// Whether the settings let ranks take steps without each other.
bool allows_local_steps(const Config& config, std::size_t ranks);

/// The sum, over this rank's nodes, of the chance that a step from the node leaves the rank.
double leaving_chances(const ArcView& graph, Rank rank);

/// distributed.exchange_every as a number. `leaving_chance` is the mean of that chance over all nodes.
std::uint64_t steps_per_exchange(const Config& config, double leaving_chance);

}  // namespace rwne
