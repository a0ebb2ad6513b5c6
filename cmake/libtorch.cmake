# Defines rwne::torch from Debian's LibTorch, or from the one that CMAKE_PREFIX_PATH names.
# LibTorch's own CMake package only shows where it is: running it would demand the CUDA toolkit for any current
# wheel, and we compile no CUDA code.

if(TARGET rwne::torch)
  return()
endif()

find_path(RWNE_TORCH_PACKAGE TorchConfig.cmake REQUIRED
  PATH_SUFFIXES Torch share/cmake/Torch lib/cmake/Torch lib/${CMAKE_LIBRARY_ARCHITECTURE}/cmake/Torch)
get_filename_component(torch_root "${RWNE_TORCH_PACKAGE}/../../.." ABSOLUTE)
find_path(RWNE_TORCH_INCLUDE torch/csrc/api/include/torch/nn.h REQUIRED NO_DEFAULT_PATH
  PATHS "${torch_root}/include" "${torch_root}/../include")
file(STRINGS "${RWNE_TORCH_PACKAGE}/TorchConfigVersion.cmake" torch_version REGEX "^set\\(PACKAGE_VERSION " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+(\\.[0-9]+)+" torch_version "${torch_version}")
if(torch_version VERSION_LESS 1.13)
  message(FATAL_ERROR "${torch_root} has LibTorch ${torch_version}, and rwne needs 1.13 or later; "
    "use RWNE_PACKAGES=conda or RWNE_PACKAGES=wheel with ./run")
endif()
file(STRINGS "${RWNE_TORCH_PACKAGE}/TorchConfig.cmake" old_abi REGEX "_GLIBCXX_USE_CXX11_ABI=0")
if(old_abi)
  message(FATAL_ERROR "${torch_root} uses the old C++ ABI; use torch 2.7 or later, or a cxx11-abi LibTorch")
endif()

add_library(rwne::torch INTERFACE IMPORTED GLOBAL)
target_include_directories(rwne::torch INTERFACE "${RWNE_TORCH_INCLUDE}" "${RWNE_TORCH_INCLUDE}/torch/csrc/api/include")
foreach(name torch_cpu c10)
  find_library(RWNE_${name}_LIBRARY ${name} NO_DEFAULT_PATH
    PATHS "${torch_root}/lib" "${torch_root}/${CMAKE_LIBRARY_ARCHITECTURE}")
endforeach()
target_link_libraries(rwne::torch INTERFACE "${RWNE_torch_cpu_LIBRARY}" "${RWNE_c10_LIBRARY}" ${CMAKE_DL_LIBS})
if(EXISTS "${torch_root}/lib/libtorch_cuda.so")
  # Its CPU half needs two of NVIDIA's libraries, which need not be there until the program runs.
  target_link_options(rwne::torch INTERFACE -Wl,--allow-shlib-undefined)
endif()

file(STRINGS "${RWNE_TORCH_INCLUDE}/c10/macros/cmake_macros.h" uses_glog REGEX "^#define C10_USE_GLOG")
if(uses_glog)
  rwne_import(glog glog/logging.h)
  target_link_libraries(rwne::torch INTERFACE rwne::glog)
endif()
if(NOT torch_root MATCHES "^/usr/lib$" AND EXISTS "${RWNE_TORCH_INCLUDE}/fmt")
  # Its own fmt shadows the system's, and it does not export it.
  target_compile_definitions(rwne::torch INTERFACE FMT_HEADER_ONLY=1)
endif()
