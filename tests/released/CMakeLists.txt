# The examples of a release, in the folder EXAMPLES, as a user's project; see check-released.sh.
cmake_minimum_required(VERSION 3.25)
project(released LANGUAGES CXX)

find_package(firn REQUIRED COMPONENTS json yaml toml config store)
enable_testing()

# What the examples' own CMakeLists.txt expects of its parent.
add_library(firn ALIAS firn::firn)
set(firn_libraries firn)
foreach(name IN ITEMS json yaml toml config store)
  add_library(firn_${name} ALIAS firn::${name})
  list(APPEND firn_libraries firn_${name})
  string(TOUPPER ${name} name)
  set(FIRN_BUILD_${name} ON)
endforeach()
set(FIRN_BUILD_TESTS ON)
add_subdirectory("${EXAMPLES}" examples)

add_test(NAME demo COMMAND firn_demo "${CMAKE_CURRENT_SOURCE_DIR}/packages.txt")
add_test(NAME lambda COMMAND firn_lambda)
set_tests_properties(lambda PROPERTIES PASS_REGULAR_EXPRESSION "=> 4084101\n")
add_test(NAME undo COMMAND firn_undo "${CMAKE_CURRENT_SOURCE_DIR}/edits.txt")
set_tests_properties(undo PROPERTIES PASS_REGULAR_EXPRESSION "gave 5 characters.*left 0")
