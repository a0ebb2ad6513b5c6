# Sharding needs a LibTorch that has Gloo inside it. Those from pip and conda do, but lack the Gloo headers that c10d's
# own header includes, so gloo_names.h stands in for them.

option(RWNE_SHARDING "Let several processes train one model, where LibTorch has Gloo" ON)
if(NOT RWNE_SHARDING)
  return()
endif()

# By the class's table of virtual functions, because its header takes half a minute to compile.
include(CheckCXXSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES rwne::torch)
check_cxx_source_compiles([[
  extern "C" char _ZTVN4c10d16ProcessGroupGlooE;
  int main() { return _ZTVN4c10d16ProcessGroupGlooE; }
]] RWNE_TORCH_HAS_GLOO)
cmake_pop_check_state()
if(NOT RWNE_TORCH_HAS_GLOO)
  message(WARNING "This build cannot shard, because its LibTorch has no Gloo")
  return()
endif()

target_compile_definitions(rwne::torch INTERFACE USE_DISTRIBUTED USE_C10D_GLOO)
if(NOT EXISTS "${RWNE_TORCH_INCLUDE}/gloo/context.h")
  foreach(header algorithm.h common/error.h context.h rendezvous/store.h transport/device.h)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/gloo_names/gloo/${header} CONTENT "#include \"${CMAKE_CURRENT_LIST_DIR}/gloo_names.h\"\n")
  endforeach()
  target_include_directories(rwne::torch INTERFACE ${PROJECT_BINARY_DIR}/gloo_names)
endif()
