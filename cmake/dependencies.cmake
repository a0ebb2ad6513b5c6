# Finds what the library and its plugins link.

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(hwy REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n data)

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

rwne_import(archive archive.h)
rwne_import(matio matio.h)
rwne_import(xxhash xxhash.h)

# glibc has iconv in it, but where conda's header comes first, that renames the functions to those of libiconv.
find_path(RWNE_iconv_INCLUDE iconv.h REQUIRED)
file(STRINGS "${RWNE_iconv_INCLUDE}/iconv.h" renames_iconv REGEX "define iconv_open")
if(renames_iconv)
  rwne_import(iconv iconv.h)
elseif(NOT TARGET rwne::iconv)
  add_library(rwne::iconv INTERFACE IMPORTED GLOBAL)
endif()

if(NOT RWNE_CORE_ONLY)
  include("${CMAKE_CURRENT_LIST_DIR}/libtorch.cmake")
endif()
