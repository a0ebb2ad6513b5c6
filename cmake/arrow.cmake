# Sets RWNE_PARQUET_LIBRARIES and RWNE_ARROW_INCLUDE, for Parquet. Debian 12 has no Arrow, so where the system has
# none, pip fetches Arrow's own build: the pyarrow wheel holds the C++ libraries and their headers, and they need no
# Python. RWNE_BUNDLED_LIBRARIES then lists the files that an installation carries, in arrow/ beside the plugin.

option(RWNE_PARQUET "Read and write Parquet, through Apache Arrow" ON)
set(RWNE_ARROW_DIR "${PROJECT_BINARY_DIR}/arrow" CACHE PATH "The folder that holds, or will hold, the pyarrow package")
set(pyarrow_version 25.0.1)
if(NOT RWNE_PARQUET)
  return()
endif()

# Arrow's own CMake package would demand those of all that it was built with.
find_path(RWNE_SYSTEM_ARROW_INCLUDE parquet/arrow/reader.h)
find_library(RWNE_SYSTEM_ARROW arrow)
find_library(RWNE_SYSTEM_PARQUET parquet)
if(RWNE_SYSTEM_ARROW_INCLUDE AND RWNE_SYSTEM_ARROW AND RWNE_SYSTEM_PARQUET AND NOT SKBUILD)
  file(STRINGS "${RWNE_SYSTEM_ARROW_INCLUDE}/arrow/util/config.h" arrow_major REGEX "define ARROW_VERSION_MAJOR")
  string(REGEX MATCH "[0-9]+" arrow_major "${arrow_major}")
  if(arrow_major GREATER_EQUAL 23)
    set(RWNE_ARROW_INCLUDE "${RWNE_SYSTEM_ARROW_INCLUDE}")
    set(RWNE_PARQUET_LIBRARIES "${RWNE_SYSTEM_PARQUET}" "${RWNE_SYSTEM_ARROW}")
    return()
  endif()
endif()

if(SKBUILD)
  rwne_python_package_folder(pyarrow pyarrow_folder)
  if(NOT pyarrow_folder)
    message(FATAL_ERROR "The build needs pyarrow==${pyarrow_version}; install it, or leave out --no-build-isolation")
  endif()
  get_filename_component(RWNE_ARROW_DIR "${pyarrow_folder}" DIRECTORY)
else()
  rwne_fetch_python_package(pyarrow ${pyarrow_version} "${RWNE_ARROW_DIR}" pip_errors)
  if(pip_errors)
    message(WARNING "${pip_errors}\nThis build lacks Parquet; run CMake again once pip can fetch it.")
    return()
  endif()
endif()

set(RWNE_ARROW_INCLUDE "${RWNE_ARROW_DIR}/pyarrow/include")
string(REGEX MATCH "^[0-9]+" arrow_major ${pyarrow_version})
set(RWNE_PARQUET_LIBRARIES "${RWNE_ARROW_DIR}/pyarrow/libparquet.so.${arrow_major}00" "${RWNE_ARROW_DIR}/pyarrow/libarrow.so.${arrow_major}00")
set(arrow_licences "${RWNE_ARROW_DIR}/pyarrow-${pyarrow_version}.dist-info/licenses")
set(RWNE_BUNDLED_LIBRARIES ${RWNE_PARQUET_LIBRARIES} "${arrow_licences}/LICENSE.txt" "${arrow_licences}/NOTICE.txt")
