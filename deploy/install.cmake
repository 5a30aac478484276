# What `cmake --install` and `cpack` give.
install(TARGETS robustd)
install(TARGETS library EXPORT robustd)
install(FILES core/include/robustd.h TYPE INCLUDE)
install(DIRECTORY api/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/robustd)
install(DIRECTORY docs/ TYPE DOC)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/robustd)
write_basic_package_version_file(robustd-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT robustd NAMESPACE robustd:: FILE robustd-config.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/robustd-config-version.cmake DESTINATION ${package_folder})

# Relative paths keep the file right under any prefix given at install time.
file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(deploy/robustd.pc.in robustd.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/robustd.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
