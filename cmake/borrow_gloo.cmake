# A torch wheel has Gloo inside it, but not the Gloo headers that c10d's own header includes. We hold Gloo's objects
# only through c10d's pointers, so the system's headers will do. Where that fails to build, sharding is left out.

if(EXISTS "${RWNE_TORCH_INCLUDE}/gloo/context.h")
  return()
endif()

include(CheckCXXSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES rwne::torch)
set(CMAKE_REQUIRED_DEFINITIONS -DUSE_DISTRIBUTED -DUSE_C10D_GLOO)
check_cxx_source_compiles([[
  #include <torch/csrc/distributed/c10d/ProcessGroupGloo.hpp>
  int main() { c10d::ProcessGroupGloo group({}, 0, 1); }
]] RWNE_CAN_BORROW_GLOO)
cmake_pop_check_state()

if(RWNE_CAN_BORROW_GLOO)
  target_compile_definitions(rwne::torch INTERFACE USE_DISTRIBUTED USE_C10D_GLOO)
else()
  message(WARNING "This build cannot shard: it needs a LibTorch with Gloo, and Gloo's headers (libgloo-dev)")
endif()
