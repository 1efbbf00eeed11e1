# Installs the library, its headers, the CMake package and firn.pc. The prefix can be moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/firn")

install(TARGETS firn EXPORT firn-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
if(FIRN_BUILD_JSON)
  install(TARGETS firn_json EXPORT firn-json-targets)
  install(EXPORT firn-json-targets NAMESPACE firn:: DESTINATION "${package_dir}")
  configure_file(cmake/firn-json.pc.in firn-json.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/firn-json.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
if(FIRN_BUILD_STORE)
  install(TARGETS firn_store EXPORT firn-store-targets)
  install(TARGETS firn_command OPTIONAL)
  install(EXPORT firn-store-targets NAMESPACE firn:: DESTINATION "${package_dir}")
  configure_file(cmake/firn-store.pc.in firn-store.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/firn-store.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
install(DIRECTORY include/firn TYPE INCLUDE)
install(DIRECTORY ${firn_header_folders} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/firn"
  FILES_MATCHING PATTERN "*.h")
install(FILES tools/firn_gdb.py DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/firn")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/firn")

install(EXPORT firn-targets NAMESPACE firn:: DESTINATION "${package_dir}")
write_basic_package_version_file(firn-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/firn-config.cmake "${PROJECT_BINARY_DIR}/firn-config-version.cmake"
  DESTINATION "${package_dir}")

block()
  set(pc_dir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig")
  file(RELATIVE_PATH pc_to_includedir "${pc_dir}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

  list(TRANSFORM firn_absl_libraries PREPEND absl_ OUTPUT_VARIABLE pc_requires)

  # Boost has no .pc file to require.
  get_target_property(pc_cflags Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
  list(REMOVE_ITEM pc_cflags ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
  list(TRANSFORM pc_cflags PREPEND -I)
  list(TRANSFORM firn_abi_definitions PREPEND -D OUTPUT_VARIABLE definitions)
  set(pc_libs -pthread ${firn_sanitizer_flags})
  list(APPEND pc_cflags ${definitions} ${pc_libs})

  foreach(field IN ITEMS pc_requires pc_cflags pc_libs)
    list(JOIN ${field} " " ${field})
  endforeach()
  configure_file(cmake/firn.pc.in firn.pc @ONLY)
endblock()
install(FILES "${PROJECT_BINARY_DIR}/firn.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
