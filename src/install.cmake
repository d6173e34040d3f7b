# The program, the library with its CMake package, the cases, their reports and the docs; and all that as a Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS metacoex)
if(TARGET metacoex_mpi)
  install(TARGETS metacoex_mpi LIBRARY DESTINATION ${CMAKE_INSTALL_BINDIR}/../lib/metacoex)  # where the program looks
endif()
install(TARGETS metacoex_library EXPORT metacoex-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/metacoex TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cases ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/reports
        DESTINATION ${CMAKE_INSTALL_DATADIR}/metacoex)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/metacoex)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/metacoex)
install(EXPORT metacoex-targets NAMESPACE metacoex:: DESTINATION ${package_folder})
# Every later release keeps a program working, whatever its number.
write_basic_package_version_file(metacoex-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(metacoex-config.cmake.in metacoex-config.cmake @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/metacoex-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/metacoex-config-version.cmake
        DESTINATION ${package_folder})

if(PROJECT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The metacoex developers" CACHE STRING "The maintainer that the Debian package names")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Which species coexist in a landscape of patches")
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Equilibria, invasion, stability and exact boundaries, from a model's equations.")
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
      "libfmt-dev, libmpfi-dev, libmpfr-dev, libsundials-dev, libtbb-dev, libtomlplusplus-dev, openmpi-bin")
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
