option(RWNE_FUZZ "Build the libFuzzer program; needs Clang" OFF)

if(RWNE_BENCHMARKS)
  find_package(benchmark REQUIRED)
  add_executable(stage_benchmarks bench/stages.cpp)
  target_link_libraries(stage_benchmarks PRIVATE rwne::rwne rwne_torch rwne::torch benchmark::benchmark)
endif()
if(NOT RWNE_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# One unit per program: parsing the headers takes longer than the tests in any one file.
function(rwne_add_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE RWNE_SOURCE="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE GTest::gmock GTest::gtest_main)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

rwne_add_tests(core_tests support/*.cpp config/*.cpp graph/*.cpp input/*.cpp sampling/*.cpp kernels/*.cpp server/*.cpp)
target_link_libraries(core_tests PRIVATE rwne::rwne rwne_http rapidcheck hwy::hwy ZLIB::ZLIB)
add_custom_target(rwne_tests DEPENDS core_tests)

if(NOT RWNE_CORE_ONLY)
  rwne_add_tests(library_tests model/*.cpp plan/*.cpp train/*.cpp distributed/*.cpp store/*.cpp search/*.cpp recommend/*.cpp
    query/*.cpp evaluate/*.cpp experiment/*.cpp report/*.cpp)
  target_link_libraries(library_tests PRIVATE rwne::rwne rwne_torch rwne::torch hwy::hwy)
  add_executable(serve_example ${PROJECT_SOURCE_DIR}/examples/serve.cpp)
  target_link_libraries(serve_example PRIVATE rwne::torch)
  target_compile_options(serve_example PRIVATE -O0)
  add_dependencies(rwne_tests library_tests serve_example)
endif()

if(RWNE_FUZZ)
  add_executable(fuzz fuzz/fuzz.cpp)
  target_link_libraries(fuzz PRIVATE rwne::rwne rwne::archive)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
