#pragma once

#include <cstddef>

#include "rwne/config/config.h"
#include "rwne/graph/graph.h"

namespace rwne {

/// The bytes of one rank's largest checkpoint.
double checkpoint_bytes(const Config& config, std::size_t nodes, std::size_t ranks = 1);
/// The bytes that one rank needs at its peak while it trains. Rank 0 of a group must also read the graph before that.
double estimate_memory(const Graph& graph, const Config& config, std::size_t ranks = 1);
/// The same for the memory of a GPU.
double estimate_gpu_memory(const Graph& graph, const Config& config);
/// Throws InputError, with the settings that would fit, if that is more than `free_bytes`.
void require_fit_on_gpu(const Graph& graph, const Config& config, double free_bytes);
/// train.memory_limit_gb, or else what the machine gives this process.
double allowed_memory_gb(const Config& config);

/// Checks all that can be known before training allocates: the config, the device, and that the run fits in memory, a
/// GPU's too. Throws InputError, with the figure and the settings that would fit. Then it loads LibTorch.
void require_trainable(const Graph& graph, const Config& config, std::size_t ranks = 1);

}  // namespace rwne
