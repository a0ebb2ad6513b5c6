include(../cmake/embed.cmake)

# A parent project with no build type would otherwise get kernels that are 50 times slower.
# Outside the kernels, -O3 only lengthens the build, once -O2 may vectorise as freely.
set(is_optimised $<OR:$<CONFIG:>,$<CONFIG:Release>>)
add_compile_options($<${is_optimised}:-O2> $<$<AND:${is_optimised},$<CXX_COMPILER_ID:GNU>>:-ftree-vectorize>
  $<$<AND:${is_optimised},$<CXX_COMPILER_ID:GNU>>:-fvect-cost-model=dynamic>)
set(common_headers <fmt/format.h> <algorithm> <filesystem> <functional> <nlohmann/json.hpp> <optional> <span>)

# The stages without LibTorch.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS rwne/support/*.cpp rwne/config/*.cpp rwne/graph/*.cpp rwne/input/*.cpp rwne/sampling/*.cpp)
file(GLOB kernel_sources CONFIGURE_DEPENDS rwne/kernels/*.cpp)
list(FILTER kernel_sources EXCLUDE REGEX linear_algebra)  # It goes with the other users of Eigen, which is slow to compile.
file(GLOB vector_readers CONFIGURE_DEPENDS rwne/vectors/read_*.cpp rwne/vectors/onnx.cpp rwne/vectors/write_parquet.cpp)
file(GLOB config_readers CONFIGURE_DEPENDS rwne/store/read_config.cpp rwne/store/migrate/config.cpp)
list(APPEND core_sources ${config_readers} ${vector_readers} ${kernel_sources})
set(configs ${PROJECT_SOURCE_DIR}/configs)
file(GLOB presets RELATIVE ${configs} CONFIGURE_DEPENDS ${configs}/*.json ${configs}/paper/*.json)
list(TRANSFORM presets REPLACE "\\.json$" "")
list(REMOVE_ITEM presets schema demo)  # The demo needs the files beside it.
rwne_embed_presets(${CMAKE_CURRENT_BINARY_DIR}/preset_files.h ${configs} ${presets})
add_library(rwne_core STATIC ${core_sources})
find_path(RWNE_rapidjson_INCLUDE rapidjson/reader.h REQUIRED)
find_path(RWNE_date_INCLUDE date/date.h REQUIRED)
target_include_directories(rwne_core SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${RWNE_rapidjson_INCLUDE} ${RWNE_date_INCLUDE})
target_compile_features(rwne_core PUBLIC cxx_std_20)
target_include_directories(rwne_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:include>)
target_link_libraries(rwne_core PUBLIC fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
  PRIVATE hwy::hwy ICU::i18n ICU::uc ICU::data pugixml::pugixml ZLIB::ZLIB rwne::archive rwne::iconv rwne::matio rwne::xxhash)
if(RWNE_PARQUET_LIBRARIES)
  target_compile_definitions(rwne_core PRIVATE RWNE_HAS_PARQUET)
  target_include_directories(rwne_core SYSTEM PRIVATE ${RWNE_ARROW_INCLUDE})
  if(RWNE_SYSTEM_CRYPTO)
    # The wheel's libparquet exports an OpenSSL of its own. The system's must come first, or it calls into that one.
    target_link_libraries(rwne_core PRIVATE "-Wl,--push-state,--no-as-needed,${RWNE_SYSTEM_CRYPTO},--pop-state")
  endif()
  foreach(library IN LISTS RWNE_PARQUET_LIBRARIES)
    set(installed ${library})
    if(RWNE_BUNDLED_LIBRARIES)
      get_filename_component(name ${library} NAME)
      set(installed $<INSTALL_PREFIX>/${RWNE_BUNDLE_DIR}/${name})
    endif()
    target_link_libraries(rwne_core PRIVATE $<BUILD_INTERFACE:${library}> $<INSTALL_INTERFACE:${installed}>)
  endforeach()
endif()
target_precompile_headers(rwne_core PRIVATE ${common_headers})
# Highway includes each of these once per instruction set.
set_source_files_properties(${kernel_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
  COMPILE_OPTIONS $<${is_optimised}:-O3>)

if(RWNE_CORE_ONLY)
  return()
endif()

include(../cmake/gloo.cmake)

# The few files that include LibTorch's headers, which are slow to compile.
set(torch_sources model/model.cpp model/fused_loss.cpp model/reference_loss.cpp model/look_up.cpp plan/device.cpp
  train/sparse_adam.cpp train/trainer.cpp store/checkpoint_file.cpp distributed/gloo_peers.cpp distributed/rendezvous.cpp
  vectors/torchscript.cpp)
list(TRANSFORM torch_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/rwne/)
add_library(rwne_torch OBJECT ${torch_sources})
target_link_libraries(rwne_torch PRIVATE rwne_core rwne::torch)
target_compile_options(rwne_torch PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
target_precompile_headers(rwne_torch PRIVATE <torch/nn/module.h> <torch/csrc/autograd/custom_function.h> ${common_headers})

file(GLOB_RECURSE other_sources CONFIGURE_DEPENDS rwne/*.cpp)
list(REMOVE_ITEM other_sources ${core_sources} ${torch_sources})
file(GLOB assets CONFIGURE_DEPENDS rwne/report/assets/*)
rwne_embed(${CMAKE_CURRENT_BINARY_DIR}/report_assets.h ${assets})
add_library(rwne STATIC ${other_sources} $<TARGET_OBJECTS:rwne_torch>)
add_library(rwne::rwne ALIAS rwne)
target_include_directories(rwne SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
find_package(Eigen3 REQUIRED NO_MODULE)
target_link_libraries(rwne PUBLIC rwne_core PRIVATE $<LINK_ONLY:rwne::torch> $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(rwne PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_precompile_headers(rwne PRIVATE ${common_headers})
