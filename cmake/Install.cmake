# The program, the library with its one header and CMake package, the Python package, the manual, and
# a Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Libraries from a cluster's modules stay found when those modules are not loaded.
set_target_properties(tollsweep tollsweep_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS tollsweep_program COMPONENT program)
install(TARGETS tollsweep EXPORT tollsweep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/tollsweep/api/model.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tollsweep/api)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs jobs TYPE DOC)

set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-matplotlib")
if(TARGET tollsweep_python)
  # Where Python looks depends on the prefix, which is known only as it installs.
  set(python_version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
  install(CODE "set(python_version ${python_version})" COMPONENT python)
  install(CODE [[
    set(python_folder lib/python${python_version}/site-packages)
    if(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES "/usr$")
      set(python_folder lib/python3/dist-packages)
    elseif(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES "/usr/local$")
      set(python_folder lib/python${python_version}/dist-packages)
    endif()]] COMPONENT python)
  install(TARGETS tollsweep_python DESTINATION "\${python_folder}/tollsweep" COMPONENT python)
  install(DIRECTORY src/python/tollsweep DESTINATION "\${python_folder}" COMPONENT python
          PATTERN __pycache__ EXCLUDE)
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-pandas, python3 (>= ${python_version}~), "
         "python3 (<< ${Python_VERSION_MAJOR}.${next_minor})")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-geopandas)
endif()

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
include(CPack)
