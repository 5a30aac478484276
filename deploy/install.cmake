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

# The .deb also holds the systemd unit, which lies outside the prefix.
install(FILES deploy/systemd/robustd.service DESTINATION /lib/systemd/system COMPONENT service EXCLUDE_FROM_ALL)
set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The robustd maintainers")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A solver service for discrete decisions whose costs are uncertain.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Those that are loaded on first use, which the scan for linked libraries cannot see.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libmicrohttpd12, libsqlite3-0, libpq5, libssl3, libarchive13, libexpat1, libcurl4, ca-certificates, liblapack3 | liblapack.so.3")
include(CPack)
