# `cmake --install` installs everything. The .deb holds the component "program".

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rwne)
configure_file(cmake/rwne-config.cmake.in rwne-config.cmake @ONLY)
write_basic_package_version_file(rwne-config-version.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS rwne rwne_core EXPORT rwne-targets COMPONENT library)
install(EXPORT rwne-targets NAMESPACE rwne:: DESTINATION ${package_dir} COMPONENT library)
install(DIRECTORY lib/rwne ${RWNE_MOVED_HEADERS_DIR}/rwne TYPE INCLUDE COMPONENT library
  FILES_MATCHING PATTERN "*.h" PATTERN assets EXCLUDE)
install(FILES cmake/dependencies.cmake cmake/libtorch.cmake ${PROJECT_BINARY_DIR}/rwne-config.cmake
  ${PROJECT_BINARY_DIR}/rwne-config-version.cmake DESTINATION ${package_dir} COMPONENT library)
foreach(component library program)
  install(FILES ${RWNE_BUNDLED_LIBRARIES} DESTINATION ${RWNE_BUNDLE_DIR} COMPONENT ${component})
endforeach()

if(NOT RWNE_PROGRAM)
  return()
endif()
install(TARGETS rwne_program COMPONENT program)
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/rwne COMPONENT program)
install(PROGRAMS scripts/fetch_data.py scripts/data_sources.json DESTINATION ${CMAKE_INSTALL_DATADIR}/rwne/scripts COMPONENT program)
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC COMPONENT program)
install(DIRECTORY docs TYPE DOC COMPONENT program)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_PACKAGE_CONTACT "The RWNE maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_COMPONENTS_ALL program)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME rwne)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Trains node embeddings from JSON configs, and exports them for serving.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-pthread)
  include(CPack)
endif()
