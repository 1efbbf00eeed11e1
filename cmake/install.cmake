# Installs the library, its headers, the CMake package and firn.pc. The prefix can be moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/firn")

# A parent project installs the libraries that it has built. The rules between these two apply only
# then. ALL_COMPONENTS keeps CMake from putting each line in a block of its own.
function(firn_if_built target)
  install(CODE "if($<BOOL:${PROJECT_IS_TOP_LEVEL}> EQUAL 1 OR EXISTS [[$<TARGET_FILE:${target}>]])" ALL_COMPONENTS)
endfunction()
function(firn_end_if_built)
  install(CODE "endif()" ALL_COMPONENTS)
endfunction()

firn_if_built(firn)
install(TARGETS firn EXPORT firn-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
foreach(name IN LISTS firn_components)
  firn_if_built(firn_${name})
  install(TARGETS firn_${name} EXPORT firn-${name}-targets)
  install(EXPORT firn-${name}-targets NAMESPACE firn:: DESTINATION "${package_dir}")
  install(FILES "${PROJECT_BINARY_DIR}/firn-${name}.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
  firn_end_if_built()
endforeach()
if(FIRN_BUILD_STORE)
  install(TARGETS firn_command OPTIONAL)
endif()
install(CODE "set(firn_sources [[${PROJECT_SOURCE_DIR}]])
  set(firn_headers [[${CMAKE_INSTALL_INCLUDEDIR}/firn]])
  if(NOT IS_ABSOLUTE \"\${firn_headers}\")
    set(firn_headers \"\${CMAKE_INSTALL_PREFIX}/\${firn_headers}\")
  endif()")
install(SCRIPT cmake/install-headers.cmake)
install(FILES tools/firn_gdb.py DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/firn")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/firn")

install(EXPORT firn-targets NAMESPACE firn:: DESTINATION "${package_dir}")
# A program that asks for an earlier release works with this one.
write_basic_package_version_file(firn-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/firn-config.cmake.in package/firn-config.cmake @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/firn-config.cmake"
  "${PROJECT_BINARY_DIR}/firn-config-version.cmake" cmake/find-fyaml.cmake
  DESTINATION "${package_dir}")

block()
  set(pc_dir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig")
  file(RELATIVE_PATH pc_to_includedir "${pc_dir}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

  list(TRANSFORM firn_absl_libraries PREPEND absl_ OUTPUT_VARIABLE pc_requires)

  # Boost has no .pc file to require.
  get_target_property(pc_cflags Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
  list(REMOVE_ITEM pc_cflags ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} "${firn_boost_SOURCE_DIR}")
  list(TRANSFORM pc_cflags PREPEND -I)
  list(TRANSFORM firn_abi_definitions PREPEND -D OUTPUT_VARIABLE definitions)
  set(pc_libs -pthread ${firn_sanitizer_flags})
  list(APPEND pc_cflags ${definitions} ${pc_libs})
  list(APPEND pc_libs ${firn_static_link_flags})
  if(FIRN_PLATFORM STREQUAL windows)
    list(APPEND pc_libs -lsynchronization)
  endif()

  foreach(field IN ITEMS pc_requires pc_cflags pc_libs)
    list(JOIN ${field} " " ${field})
  endforeach()
  configure_file(cmake/firn.pc.in firn.pc @ONLY)
endblock()
install(FILES "${PROJECT_BINARY_DIR}/firn.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
firn_end_if_built()
