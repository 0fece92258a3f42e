# Installs the library, its headers and its CMake package.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sofm)
install(TARGETS sofm EXPORT sofm INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT sofm NAMESPACE sofm:: FILE sofmTargets.cmake DESTINATION ${package_folder})

if(NOT SOFM_CUDA)
  set(without_cuda PATTERN cuda.hpp EXCLUDE)
endif()
install(DIRECTORY include/sofm TYPE INCLUDE ${without_cuda})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/sofm)

set(sofm_system_packages fmt hwy pugixml)
list(REMOVE_ITEM sofm_system_packages ${sofm_downloaded_packages})
if(NOT SOFM_FMT STREQUAL "fmt::fmt")
  list(REMOVE_ITEM sofm_system_packages fmt)
endif()
configure_package_config_file(cmake/sofmConfig.cmake.in sofmConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(sofmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sofmConfig.cmake ${PROJECT_BINARY_DIR}/sofmConfigVersion.cmake
        DESTINATION ${package_folder})

if(TARGET sofm_cli)
  install(TARGETS sofm_cli)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET sofm_cli APPEND PROPERTY INSTALL_RPATH $ORIGIN/${to_libraries})
  endif()
endif()
