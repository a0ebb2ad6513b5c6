#pragma once

#include "rwne/sampling/batch.h"
#include "rwne/sampling/walked_graph.h"

namespace rwne {

/// Notes which facts the walks from a batch's roots crossed, and adds the slots of their askers and their ends.
/// `hits` is [roots, crossings.per_root]. Each fact is asked from either end, by a draw from `random`.
void add_crossings(const WalkedGraph& graph, std::span<const NodeId> hits, Random random, Batch& batch);

}  // namespace rwne
