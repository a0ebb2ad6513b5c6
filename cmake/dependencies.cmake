# Finds what the library links. The installed package includes this file too.

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(hwy REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)

# For libraries that ship no CMake package.
function(rwne_import name header)
  if(TARGET rwne::${name})
    return()
  endif()
  find_path(RWNE_${name}_INCLUDE ${header} REQUIRED)
  find_library(RWNE_${name}_LIBRARY ${name} REQUIRED)
  add_library(rwne::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(rwne::${name} PROPERTIES
    IMPORTED_LOCATION "${RWNE_${name}_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${RWNE_${name}_INCLUDE}")
endfunction()

# Sets `result` to the folder of a package that pip has installed for this build.
function(rwne_python_package_folder package result)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "import importlib.util; print(importlib.util.find_spec('${package}').origin)"
    OUTPUT_VARIABLE init_file OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  get_filename_component(folder "${init_file}" DIRECTORY)
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

rwne_import(archive archive.h)
rwne_import(matio matio.h)
rwne_import(xxhash xxhash.h)
if(NOT RWNE_CORE_ONLY)
  
  include("${CMAKE_CURRENT_LIST_DIR}/libtorch.cmake")
endif()
