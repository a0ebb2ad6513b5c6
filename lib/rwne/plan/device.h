#pragma once

#include "rwne/config/config.h"

namespace rwne {

/// Such as "2.16.0".
std::string libtorch_version();
/// Whether LibTorch has CUDA, and finds a GPU.
bool has_gpu();

/// Throws InputError if train.device is not there.
void require_device(const Config& config);

}  // namespace rwne
