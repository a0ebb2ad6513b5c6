#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"
#include "rwne/train/training_graph.h"

namespace rwne {

inline bool is_used_in_finishing(const TableShape& table) {
  return table.name == kEmbedding || table.name == kEarlierColumns || table.name == kEarlierVectors ||
         table.name == kWhiteningMap;
}

/// Turns the embedding into the table kVectors, in place, and adds the time to the position. That table comes first,
/// and the only other is kWhiteningMap, if one was fitted. Training cannot go on from this state, so save it first. A
/// frozen node keeps the vector that the earlier run gave it.
void finish_vectors(const TrainingGraph& graph, const Config& config, State& state, Peers& peers);

}  // namespace rwne
