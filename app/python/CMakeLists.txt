# The package is the native module, the Python files, the program and the libraries. A plain build gathers them under python/.

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(rwne_python MODULE NO_EXTRAS ${sources})
target_link_libraries(rwne_python PRIVATE rwne::rwne)
target_compile_options(rwne_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
set(package ${PROJECT_BINARY_DIR}/python/rwne)
set_target_properties(rwne_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})

if(SKBUILD)
  # LibTorch comes from the torch package. rwne/_libtorch.py finds that, and checks it against this version.
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" torch_series "${torch_version}")
  file(WRITE ${PROJECT_BINARY_DIR}/torch_version.txt "${torch_series}\n")
  install(FILES ${PROJECT_BINARY_DIR}/torch_version.txt DESTINATION rwne COMPONENT python)
  set_target_properties(rwne_python rwne_program ${RWNE_LIBRARIES} PROPERTIES
    INSTALL_RPATH "$ORIGIN;$ORIGIN/arrow;$ORIGIN/../torch/lib" INSTALL_RPATH_USE_LINK_PATH OFF)
  install(TARGETS rwne_python rwne_program DESTINATION rwne COMPONENT python)
  rwne_install_libraries(rwne python)
else()
  file(GLOB files CONFIGURE_DEPENDS rwne/*.*)
  file(MAKE_DIRECTORY ${package})
  foreach(file IN LISTS files ITEMS ${PROJECT_BINARY_DIR}/rwne)
    get_filename_component(name ${file} NAME)
    file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
