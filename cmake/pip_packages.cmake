# Takes C++ libraries out of Python packages. Under pip, it also points the build at the LibTorch of the pinned torch.

# Sets `result` to the folder of a package that this build's Python has, or to nothing.
function(rwne_python_package_folder package result)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "import importlib.util; print(importlib.util.find_spec('${package}').origin)"
    OUTPUT_VARIABLE init_file OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  get_filename_component(folder "${init_file}" DIRECTORY)
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Unpacks one package into `folder`, without those that it depends on. Sets `errors` to pip's words if that fails.
function(rwne_fetch_python_package package version folder errors)
  set(${errors} "" PARENT_SCOPE)
  if(EXISTS "${folder}/${package}-${version}.dist-info")
    return()
  endif()
  find_program(RWNE_PIP_PYTHON NAMES ${Python_EXECUTABLE} /usr/bin/python3 python3)
  message(NOTICE "Fetching ${package} ${version} into ${folder}")
  execute_process(COMMAND ${RWNE_PIP_PYTHON} -m pip install --quiet --upgrade --no-deps --no-compile --only-binary :all:
    --target "${folder}" ${package}==${version} RESULT_VARIABLE status ERROR_VARIABLE words)
  if(NOT status EQUAL 0)
    set(${errors} "pip could not fetch ${package} ${version} (${status}): ${words}" PARENT_SCOPE)
  endif()
endfunction()

if(NOT SKBUILD)
  return()
endif()

# As a requirement of the build, torch would bring gigabytes of CUDA with it. A system's LibTorch must not be taken.
rwne_python_package_folder(torch torch_folder)
if(NOT torch_folder)
  file(READ ${PROJECT_SOURCE_DIR}/pyproject.toml project_text)
  string(REGEX MATCH "torch==([0-9.]+)" torch_pin "${project_text}")
  rwne_fetch_python_package(torch ${CMAKE_MATCH_1} "${PROJECT_BINARY_DIR}/torch" pip_errors)
  if(pip_errors)
    message(FATAL_ERROR "${pip_errors}\nName your index in PIP_INDEX_URL or in pip's config. Or install ${torch_pin} and "
      "the build requirements of pyproject.toml yourself, and pass --no-build-isolation.")
  endif()
  set(torch_folder "${PROJECT_BINARY_DIR}/torch/torch")
endif()
set(RWNE_TORCH_PACKAGE "${torch_folder}/share/cmake/Torch" CACHE PATH "" FORCE)
