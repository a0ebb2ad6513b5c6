#pragma once

// Exports may overlap, so an addition may have rows that were added before. Their times show which.

#include "rwne/graph/changes/addition.h"
#include "rwne/graph/changes/forgotten.h"

namespace rwne {

/// Removes the rows that `known` has, with the same ends, time, position and weight. One that the addition has three
/// times and `known` twice stays once. Returns how many went.
std::size_t remove_known_rows(const Graph& known, Addition& addition);

/// Removes the rows of forgotten nodes and pairs, unless they are newer than the forgetting. Returns how many went.
std::size_t remove_forgotten_rows(const Graph& known, const Forgotten& forgotten, Addition& addition);

}  // namespace rwne
