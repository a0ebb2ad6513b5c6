#include "rwne/plan/device.h"

#include <ATen/Context.h>

#include "rwne/support/error.h"

namespace rwne {

void require_device(const Config& config) {
  if (config.device() == Device::kCpu || at::hasCUDA()) return;
  throw InputError(
      "train.device is cuda, but there is no GPU that this build of LibTorch can use; set train.device=cpu");
}

}  // namespace rwne
