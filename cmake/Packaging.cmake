# What `cmake --install` adds to the modules' own files, and the CPack packages.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/stagecraft)
configure_package_config_file(cmake/stagecraft-config.cmake.in stagecraft-config.cmake
                              INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(stagecraft-config-version.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT stagecraft-targets NAMESPACE stagecraft:: DESTINATION ${config_dir})
install(FILES cmake/FindMPFR.cmake cmake/FindHYPRE.cmake
              ${PROJECT_BINARY_DIR}/stagecraft-config.cmake
              ${PROJECT_BINARY_DIR}/stagecraft-config-version.cmake
        DESTINATION ${config_dir})
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/stagecraft)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(DPKG_SHLIBDEPS_PROGRAM dpkg-shlibdeps)
  if(DPKG_SHLIBDEPS_PROGRAM)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_CONTACT "The stagecraft project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "/build(-[^/]*)?/")
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, libfmt-dev, libmpfr-dev, libyaml-cpp-dev")
  if(MPI_FOUND)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libopenmpi-dev")
  endif()
  include(CPack)
endif()
