#pragma once

// Smoothing pulls all vectors one way, and lets a few directions drown the rest. Whitening spreads them again.
//
// Take each vector at length 1, with mean m and covariance C. At the strength s, a vector u becomes (u − m) C^(−s/2),
// at length 1 again. Strength 1 leaves the same variance in every direction. The map only stretches and never turns, so
// a vector still points roughly where it did, and two runs with like tables get like maps.

#include "rwne/support/thread_pool.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Fits a whitening to all ranks' rows, and applies it to this rank's. Returns it as [columns + 1, columns]: the rows
/// of the map, and then the mean. The fit passes over the nodes `left_out`, which are sorted.
Matrix whiten(StoredRows own, double strength, const State& state, Peers& peers, ThreadPool& pool,
              std::span<const NodeId> left_out = {});

/// Applies one that was fitted earlier.
void apply_whitening(ConstRows whitening, StoredRows own, const State& state, ThreadPool& pool);

}  // namespace rwne
