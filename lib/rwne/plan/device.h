#pragma once

#include "rwne/config/config.h"

namespace rwne {

/// Throws InputError if train.device is not there.
void require_device(const Config& config);

}  // namespace rwne
