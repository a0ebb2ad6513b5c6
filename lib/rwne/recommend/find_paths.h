#pragma once

// Which paths foretell the facts of a way. A sample of its facts is hidden one at a time. The paths that most often
// join their ends all the same are then walked, to see how often each is right.

#include "rwne/recommend/typed_walks.h"

namespace rwne {

/// It depends on nothing but the graph. `walks` is overwritten.
Paths find_paths(const TypedGraph& graph, Way way, TypedWalks& walks);

}  // namespace rwne
