# Builds GoogleTest from FIRN_GTEST_SOURCE_DIR, without Firn's warnings.

set_directory_properties(PROPERTIES COMPILE_OPTIONS "")
set(CMAKE_CXX_STANDARD 20)
set(INSTALL_GTEST OFF)
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
add_subdirectory("${FIRN_GTEST_SOURCE_DIR}" build EXCLUDE_FROM_ALL SYSTEM)
if(NOT TARGET GTest::gmock_main)
  add_library(GTest::gmock_main ALIAS gmock_main)
endif()
