#pragma once

#include "rwne/config/config.h"
#include "rwne/support/plugins.h"

namespace rwne {

/// That of the build, such as "2.16.0".
std::string libtorch_version();
/// Whether LibTorch has CUDA, and finds a GPU. Without NVIDIA's driver, this does not load LibTorch.
bool has_gpu();

/// Throws InputError if train.device is not there.
void require_device(const Config& config);

/// The bytes that training may use on the GPU, which must be there.
RWNE_IN_PLUGIN(kTorch, free_gpu_bytes, double());
/// Why LibTorch cannot use a GPU. Empty if it can.
RWNE_IN_PLUGIN(kTorch, obstacle_to_cuda, std::string());

}  // namespace rwne
