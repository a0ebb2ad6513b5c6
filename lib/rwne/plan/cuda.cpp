#include <ATen/Context.h>
#include <dlfcn.h>

#include <filesystem>

#include "rwne/plan/device.h"

namespace rwne {
namespace {

// Loading libtorch_cuda is what registers the device. We do not link it: a CPU-only torch lacks it, and it is slow to
// load, for nothing, on a machine without NVIDIA's driver. Returns why it did not load.
std::string load_cuda_beside_libtorch() noexcept {
  Dl_info libtorch{};
  dladdr(reinterpret_cast<void*>(&at::globalContext), &libtorch);
  const auto library = std::filesystem::path(libtorch.dli_fname).replace_filename("libtorch_cuda.so");
  const bool is_loaded = dlopen("libcuda.so.1", RTLD_LAZY) != nullptr && dlopen(library.c_str(), RTLD_LAZY) != nullptr;
  return is_loaded ? "" : dlerror();
}

// With the plugin, because LibTorch looks for devices only once.
const std::string kCudaError = load_cuda_beside_libtorch();

std::string why_no_cuda() {
  if (at::hasCUDA()) return "";
  return kCudaError.empty() ? "CUDA finds no device" : "it needs a LibTorch with CUDA: " + kCudaError;
}

}  // namespace

RWNE_PROVIDE(obstacle_to_cuda, why_no_cuda);

}  // namespace rwne
