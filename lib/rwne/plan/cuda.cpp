#include <ATen/Context.h>
#include <dlfcn.h>

#include <filesystem>

#include "rwne/plan/device.h"
#include "rwne/support/error.h"

namespace rwne {
namespace {

// Loading libtorch_cuda is what registers the device. We do not link it: a CPU-only torch lacks it, and it is slow to
// load, for nothing, on a machine without NVIDIA's driver.
struct CudaHalf {
  CudaHalf() noexcept {
    Dl_info libtorch{};
    dladdr(reinterpret_cast<void*>(&at::globalContext), &libtorch);
    const auto file = std::filesystem::path(libtorch.dli_fname).replace_filename("libtorch_cuda.so");
    if (dlopen("libcuda.so.1", RTLD_LAZY) != nullptr) library = dlopen(file.c_str(), RTLD_LAZY);
    if (library == nullptr) error = dlerror();
  }

  void* library = nullptr;
  std::string error;
};

// With the plugin, because LibTorch looks for devices only once.
const CudaHalf kCudaHalf;

// From the CUDA runtime that LibTorch has loaded, since its own call for this needs the toolkit to compile.
double free_bytes_now() {
  const auto memory_info =
      reinterpret_cast<int (*)(std::size_t*, std::size_t*)>(dlsym(kCudaHalf.library, "cudaMemGetInfo"));
  if (memory_info == nullptr) return std::numeric_limits<double>::infinity();  // The runtime is linked in, and hidden.
  std::size_t free = 0;
  std::size_t total = 0;
  if (const int status = memory_info(&free, &total); status != 0)
    throw Error("the GPU does not answer (CUDA error {}); look at it with nvidia-smi, or set train.device=cpu", status);
  return static_cast<double>(free);
}

// LibTorch keeps what an earlier training of this process took, and uses it again.
double free_bytes_for_us() {
  static const double at_first = free_bytes_now();
  return std::max(at_first, free_bytes_now());
}

std::string why_no_cuda() {
  if (at::hasCUDA()) return "";
  return kCudaHalf.error.empty() ? "CUDA finds no device" : "it needs a LibTorch with CUDA: " + kCudaHalf.error;
}

}  // namespace

RWNE_PROVIDE(free_gpu_bytes, free_bytes_for_us);
RWNE_PROVIDE(obstacle_to_cuda, why_no_cuda);

}  // namespace rwne
