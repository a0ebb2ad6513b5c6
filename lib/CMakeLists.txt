include(../cmake/embed.cmake)

# A parent project with no build type would otherwise get kernels that are 50 times slower.
# Outside the kernels, -O3 only lengthens the build, once -O2 may vectorise as freely.
set(is_optimised $<OR:$<CONFIG:>,$<CONFIG:Release>>)
add_compile_options($<${is_optimised}:-O2> $<$<AND:${is_optimised},$<CXX_COMPILER_ID:GNU>>:-ftree-vectorize>
  $<$<AND:${is_optimised},$<CXX_COMPILER_ID:GNU>>:-fvect-cost-model=dynamic>)
set(CMAKE_CXX_VISIBILITY_PRESET default)  # The plugins call all of the library, whatever a parent project hides.
add_link_options(-Wl,-Bsymbolic-functions)  # A library's calls to itself then cost no look-up.
set(common_headers <fmt/format.h> <algorithm> <filesystem> <functional> <nlohmann/json.hpp> <optional> <span>)

# The files of each plugin; see support/plugins.h. Only those of the first include LibTorch's headers.
set(torch_sources model/model.cpp model/fused_loss.cpp model/pair_dots.cpp model/pair_tensors.cpp model/reference_loss.cpp
  plan/cuda.cpp train/device_queue.cpp train/fused_engine.cpp train/learner.cpp train/reference_engine.cpp train/sparse_adam.cpp
  finish/on_device.cpp store/torch_archive.cpp vectors/torchscript.cpp)
set(gloo_sources distributed/gloo_peers.cpp distributed/rendezvous.cpp)
set(parquet_sources input/formats/parquet.cpp input/formats/arrow_cells.cpp vectors/write_parquet.cpp)
set(matlab_sources input/formats/matlab.cpp)
foreach(part torch gloo parquet matlab)
  list(TRANSFORM ${part}_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/rwne/)
  list(APPEND plugin_sources ${${part}_sources})
endforeach()

# The core is all that reads users' files, and the sanitizer builds take no more.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS rwne/support/*.cpp rwne/config/*.cpp rwne/graph/*.cpp rwne/input/*.cpp rwne/sampling/*.cpp)
file(GLOB kernel_sources CONFIGURE_DEPENDS rwne/kernels/*.cpp)
list(FILTER kernel_sources EXCLUDE REGEX linear_algebra)  # It goes with the other users of Eigen, which is slow to compile.
file(GLOB other_readers CONFIGURE_DEPENDS rwne/vectors/read_*.cpp rwne/vectors/onnx.cpp rwne/vectors/directed_score.cpp
  rwne/store/read_config.cpp rwne/store/migrate/config.cpp)
list(APPEND core_sources ${other_readers} ${kernel_sources})
list(REMOVE_ITEM core_sources ${plugin_sources})
file(GLOB_RECURSE later_sources CONFIGURE_DEPENDS rwne/*.cpp)
list(REMOVE_ITEM later_sources ${core_sources} ${plugin_sources})

set(configs ${PROJECT_SOURCE_DIR}/configs)
file(GLOB presets RELATIVE ${configs} CONFIGURE_DEPENDS ${configs}/*.json ${configs}/paper/*.json)
list(TRANSFORM presets REPLACE "\\.json$" "")
list(REMOVE_ITEM presets schema demo)  # The demo needs the files beside it.
rwne_embed_presets(${CMAKE_CURRENT_BINARY_DIR}/preset_files.h ${configs} ${presets})

# Shared, so that the plugins and their caller use one copy of it.
add_library(rwne_library SHARED ${core_sources})
set_target_properties(rwne_library PROPERTIES OUTPUT_NAME rwne EXPORT_NAME library UNITY_BUILD_MODE GROUP)
find_path(RWNE_rapidjson_INCLUDE rapidjson/reader.h REQUIRED)
find_path(RWNE_date_INCLUDE date/date.h REQUIRED)
target_include_directories(rwne_library SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${RWNE_rapidjson_INCLUDE} ${RWNE_date_INCLUDE})
target_compile_features(rwne_library PUBLIC cxx_std_20)
target_include_directories(rwne_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:include>)
target_link_libraries(rwne_library PUBLIC fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
  PRIVATE hwy::hwy ICU::i18n ICU::uc ICU::data pugixml::pugixml ZLIB::ZLIB rwne::archive rwne::iconv rwne::xxhash ${CMAKE_DL_LIBS})
target_precompile_headers(rwne_library PRIVATE ${common_headers})
set_source_files_properties(${core_sources} PROPERTIES UNITY_GROUP core)
# Highway includes each of these once per instruction set.
set_source_files_properties(${kernel_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
  COMPILE_OPTIONS $<${is_optimised}:-O3>)

# What programs link. It builds the plugins too, but links none.
add_library(rwne INTERFACE)
add_library(rwne::rwne ALIAS rwne)
target_link_libraries(rwne INTERFACE rwne_library)
set(RWNE_LIBRARIES rwne_library CACHE INTERNAL "The library and its plugins")

function(rwne_add_plugin name)
  add_library(rwne_${name} SHARED ${${name}_sources})
  target_link_libraries(rwne_${name} PRIVATE rwne_library ${ARGN})
  target_link_options(rwne_${name} PRIVATE -Wl,-z,now)  # A library that lacks a function then fails to load, not to run.
  add_dependencies(rwne rwne_${name})
  set(RWNE_LIBRARIES ${RWNE_LIBRARIES} rwne_${name} CACHE INTERNAL "The library and its plugins")
endfunction()

rwne_add_plugin(matlab rwne::matio)
if(RWNE_PARQUET_LIBRARIES)
  rwne_add_plugin(parquet ${RWNE_PARQUET_LIBRARIES})
  target_include_directories(rwne_parquet SYSTEM PRIVATE ${RWNE_ARROW_INCLUDE})
endif()

if(RWNE_CORE_ONLY)
  return()
endif()

include(../cmake/gloo.cmake)
if(RWNE_SHARDING AND RWNE_TORCH_HAS_GLOO)
  list(APPEND torch_sources ${gloo_sources})
endif()
rwne_add_plugin(torch rwne::torch)
target_compile_options(rwne_torch PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
target_precompile_headers(rwne_torch PRIVATE <torch/nn/module.h> <torch/csrc/autograd/custom_function.h> ${common_headers})

file(GLOB assets CONFIGURE_DEPENDS rwne/report/assets/*)
rwne_embed(${CMAKE_CURRENT_BINARY_DIR}/report_assets.h ${assets})
find_package(Eigen3 REQUIRED NO_MODULE)
target_sources(rwne_library PRIVATE ${later_sources})
set_source_files_properties(${later_sources} PROPERTIES UNITY_GROUP later)
target_link_libraries(rwne_library PRIVATE Eigen3::Eigen)
target_compile_definitions(rwne_library PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY RWNE_LIBTORCH_VERSION="${torch_version}"
  RWNE_CAN_SHARD=$<IF:$<AND:$<BOOL:${RWNE_SHARDING}>,$<BOOL:${RWNE_TORCH_HAS_GLOO}>>,true,false>)
