#include "rwne/plan/device.h"

#include <dlfcn.h>

#include "rwne/support/error.h"

namespace rwne {
namespace {

std::string obstacle_to_gpu() {
  return dlopen("libcuda.so.1", RTLD_LAZY) == nullptr ? "it needs NVIDIA's driver" : obstacle_to_cuda();
}

}  // namespace

std::string libtorch_version() { return RWNE_LIBTORCH_VERSION; }

bool has_gpu() { return obstacle_to_gpu().empty(); }

void require_device(const Config& config) {
  if (config.device() == Device::kCpu) return;
  if (const std::string obstacle = obstacle_to_gpu(); !obstacle.empty())
    throw InputError("train.device is cuda, but there is no GPU that LibTorch can use ({}); set train.device=cpu",
                     obstacle);
}

}  // namespace rwne
