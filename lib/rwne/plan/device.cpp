#include "rwne/plan/device.h"

#include <ATen/Context.h>
#include <dlfcn.h>
#include <torch/version.h>

#include <filesystem>

#include "rwne/support/error.h"

namespace rwne {
namespace {

// Loading libtorch_cuda is what registers the device. We do not link it: a CPU-only torch lacks it, and it is slow to
// load, for nothing, on a machine without NVIDIA's driver.
bool load_cuda_beside_libtorch() noexcept {
  Dl_info libtorch{};
  if (dlopen("libcuda.so.1", RTLD_LAZY) == nullptr) return false;
  if (dladdr(reinterpret_cast<void*>(&at::globalContext), &libtorch) == 0) return false;
  const auto library = std::filesystem::path(libtorch.dli_fname).replace_filename("libtorch_cuda.so");
  return dlopen(library.c_str(), RTLD_LAZY) != nullptr;
}

// At the start, because LibTorch looks for devices only once.
const bool kHasLoadedCuda = load_cuda_beside_libtorch();

}  // namespace

std::string libtorch_version() {
  return fmt::format("{}.{}.{}", TORCH_VERSION_MAJOR, TORCH_VERSION_MINOR, TORCH_VERSION_PATCH);
}

bool has_gpu() { return at::hasCUDA(); }

void require_device(const Config& config) {
  if (config.device() == Device::kCpu || has_gpu()) return;
  throw InputError(
      "train.device is cuda, but there is no GPU that this build of LibTorch can use{}; set train.device=cpu",
      kHasLoadedCuda ? "" : " (it needs NVIDIA's driver, and a LibTorch with CUDA)");
}

}  // namespace rwne
