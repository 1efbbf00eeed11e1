# The .deb and the tarball of `make package`.

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The Firn authors")
set(CPACK_PACKAGE_VENDOR "The Firn authors")
set(CPACK_PACKAGE_DESCRIPTION
  "Headers and static libraries, with the firn command and the firn-demo program.")
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
set(CPACK_PACKAGE_FILE_NAME "firn-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# What a program that uses each library needs, to be built.
set(needs_json libsimdjson-dev)
set(needs_yaml libfyaml-dev)
set(needs_toml libtomlplusplus-dev)
set(needs_store libsqlite3-dev)
set(needs libabsl-dev "libboost1.81-dev | libboost-dev (>= 1.81)")
foreach(name IN LISTS firn_components)
  list(APPEND needs ${needs_${name}})
endforeach()
list(JOIN needs ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

include(CPack)
