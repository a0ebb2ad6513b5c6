#pragma once

// How fast a graph's past stops mattering.
//
// A node's *trend* counts its new edges, and each count halves at a steady rate. That rate is fitted: under it, the
// trends before each of the newest periods foretell best which nodes get that period's edges. What goes with what
// changes more slowly than what is popular, so the half-life of the walks is a few times that of the trends.

#include "rwne/graph/time/history.h"

namespace rwne {

inline constexpr double kTrendsInHalfLife = 4;

/// The half-life for walks, in days and to two digits. `history` must not be empty.
double fit_half_life(TimedEdges history, const Kinds& kinds, std::size_t nodes);

}  // namespace rwne
