#pragma once
// A *stray* is one of a few rows whose times lie far beyond all others, as a slip in the year leaves them. It would
// become "now", and make every other row old.

#include "rwne/graph/time/history.h"

namespace rwne {

/// From the oldest to the newest of `times` that is no stray. There must be one.
Period period_without_strays(std::vector<double> times);

/// Makes the rows outside `usual` as old as the oldest inside it, as rows without a time are. Returns their number.
std::size_t undate_strays(Graph& graph, Period usual);

std::vector<double> times_of(TimedEdges history);

}  // namespace rwne
