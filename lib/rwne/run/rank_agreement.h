#pragma once

// What the ranks of a group settle among each other before they train.

#include "rwne/config/config.h"
#include "rwne/input/dataset.h"
#include "rwne/train/peers.h"

namespace rwne {

/// Throws InputError, naming the key, if a rank was given other settings for the model or its input than rank 0. The
/// graphs are compared as far as a rank knows one: by its `dataset`, which may be null, and by the start of its file.
void require_ranks_agree(const Dataset* dataset, const Config& config, Peers& peers);

/// `own`, with the choices that rank 0 has settled in its own.
Config with_leaders_choices(const Config& own, Peers& peers);

/// The memory that every rank may use, in the unit of train.memory_limit_gb.
double least_memory_gb(const Config& config, Peers& peers);

}  // namespace rwne
