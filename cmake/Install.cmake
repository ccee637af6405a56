# The program, the library with its one header and CMake package, the manual, and a Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Libraries from a cluster's modules stay found when those modules are not loaded.
set_target_properties(tollsweep tollsweep_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS tollsweep_program)
install(TARGETS tollsweep EXPORT tollsweep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/tollsweep/api/model.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tollsweep/api)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs jobs TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tollsweep)
install(EXPORT tollsweep NAMESPACE tollsweep:: FILE tollsweepConfig.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(tollsweepConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/tollsweepConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "tollsweep maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-matplotlib")
include(CPack)
