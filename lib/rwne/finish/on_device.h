#pragma once

// Smoothing and whitening in LibTorch's own operators, for the reference engine. Each takes a whole table to
// state.torch_device, and brings it back.

#include "rwne/finish/smoothing.h"
#include "rwne/support/plugins.h"

namespace rwne {

/// As smooth().
RWNE_IN_PLUGIN(kTorch, smooth_on_device,
               void(const ArcView& graph, StoredRows table, std::span<const kernels::SmoothingRound> rounds,
                    const State& state));
/// As apply_whitening().
RWNE_IN_PLUGIN(kTorch, whiten_on_device, void(ConstRows whitening, StoredRows table, const State& state));

}  // namespace rwne
