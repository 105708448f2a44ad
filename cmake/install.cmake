# A relocatable prefix, and from it a Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(linked_packages "libtbb-dev libfmt-dev libtomlplusplus-dev libmetis-dev libutf8proc-dev")
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/corbel)

set_target_properties(corbel_subsystems PROPERTIES EXPORT_NAME subsystems)
install(TARGETS corbel corbel_subsystems EXPORT corbel
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY framework/include/ subsystems/include/ TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR} USE_SOURCE_PERMISSIONS
  REGEX "/examples/CMakeLists.txt$|/__pycache__$" EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
if(CORBEL_BUILD_COMMAND)
  install(TARGETS corbel_command)
endif()

install(EXPORT corbel NAMESPACE corbel:: FILE corbel-targets.cmake DESTINATION ${config_folder})
configure_file(cmake/corbel-config.cmake.in package/corbel-config.cmake @ONLY)
write_basic_package_version_file(package/corbel-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/plain_libraries.cmake DESTINATION ${config_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${config_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Corbel project")
  set(CPACK_PACKAGE_DESCRIPTION "The corbel command, and the C++ libraries with their headers.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  string(REPLACE " " ", " CPACK_DEBIAN_PACKAGE_DEPENDS ${linked_packages})
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
  include(CPack)
endif()
