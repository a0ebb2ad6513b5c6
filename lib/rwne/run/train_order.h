#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/time/sequences.h"
#include "rwne/recommend/order_model.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// The settings for learning what follows in `sequences`. Of the `run`'s, only the seed and the threads count.
Config config_for_order(const Config& run, const Sequences& sequences);

/// Trains vectors of the items, W and the two operators on forward walks. `names` are those of all nodes. The result
/// has no ranking.
OrderModel train_order(const Sequences& sequences, const Names& names, const Config& config, const Hooks& hooks);

}  // namespace rwne
