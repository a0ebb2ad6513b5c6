find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(rwne_program ${sources})
target_link_libraries(rwne_program PRIVATE rwne::rwne CLI11::CLI11)
target_compile_options(rwne_program PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
# Every file includes CLI11, so one unit compiles several times faster than many.
set_target_properties(rwne_program PROPERTIES OUTPUT_NAME rwne RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 INSTALL_RPATH_USE_LINK_PATH ON INSTALL_RPATH "$ORIGIN/../${RWNE_BUNDLE_DIR}")
