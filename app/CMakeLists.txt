find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp cli/*.cpp server/*.cpp)
get_target_property(http_sources rwne_http SOURCES)
list(TRANSFORM http_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/server/)
list(REMOVE_ITEM sources ${http_sources})
file(GLOB assets CONFIGURE_DEPENDS server/assets/*)
rwne_embed(${CMAKE_CURRENT_BINARY_DIR}/server_assets.h ${assets})
add_executable(rwne_program ${sources})
target_include_directories(rwne_program SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(rwne_program PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rwne_program PRIVATE rwne::rwne rwne_http CLI11::CLI11)
target_compile_options(rwne_program PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
# Every file includes CLI11, so one unit compiles several times faster than many.
set_target_properties(rwne_program PROPERTIES OUTPUT_NAME rwne RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 INSTALL_RPATH_USE_LINK_PATH ON INSTALL_RPATH "$ORIGIN/../lib/rwne")
