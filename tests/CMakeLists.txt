# Tests are found by their file names, so adding one needs no change here.
#
# **/NAME_test.cpp          A GoogleTest program.
# **/*threads_test.cpp      ... labelled `threads`, which the tsan preset builds and runs.
# **/*failure_test.cpp      ... linked with support/failing_new.cpp.
# FIRN_FUZZ_TARGET(NAME)    ... that the fuzz preset builds as fuzz_NAME; see support/fuzz.h.
# examples/DIR*_test.cpp    ... linked with the parts of examples/DIR/, whose program is at
#                               FIRN_EXAMPLE_PROGRAM.
# programs/NAME.cpp         A program with its own main, which passes by exiting with 0.
# programs/*threads.cpp     ... labelled `threads`.
# compile_fail/NAME.cpp     Cases that must not compile; see harness/compile_fail.sh.

find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_library(firn_test_base INTERFACE)
target_include_directories(firn_test_base INTERFACE .)
target_compile_definitions(firn_test_base INTERFACE
  FIRN_DATA_DIR="${FIRN_DATA_DIR}" FIRN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(firn_test_base INTERFACE ${firn_libraries})

add_library(firn_gtest_base INTERFACE)
target_link_libraries(firn_gtest_base INTERFACE firn_test_base GTest::gmock_main)

# One precompiled header serves every GoogleTest program. Its target needs some source file.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(firn_test_pch OBJECT "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
target_link_libraries(firn_test_pch PRIVATE firn_gtest_base)
target_precompile_headers(firn_test_pch PRIVATE
  <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h> <absl/hash/hash.h>
  <firn/firn.h> <gmock/gmock.h> <gtest/gtest.h>
  <algorithm> <memory_resource> <random> <ranges> <span> <thread>)

add_library(firn_failing_new OBJECT support/failing_new.cpp)
target_link_libraries(firn_failing_new PRIVATE firn_gtest_base)
target_precompile_headers(firn_failing_new REUSE_FROM firn_test_pch)
if(FIRN_SANITIZE MATCHES thread AND CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # The static runtime's `operator new` is not a weak symbol; the shared one's can be replaced.
  execute_process(
    COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.tsan-${CMAKE_SYSTEM_PROCESSOR}.so
    OUTPUT_VARIABLE tsan_runtime OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  cmake_path(GET tsan_runtime PARENT_PATH tsan_folder)
  target_link_options(firn_failing_new INTERFACE -shared-libsan LINKER:-rpath,${tsan_folder})
endif()

add_custom_target(firn_threads_tests)
add_custom_target(firn_fuzzers)

# Builds gc/NAME.cpp as the target gc_NAME. Sets `target`, `name` (gc/NAME) and `test_properties`.
function(firn_add_test_program source)
  string(REGEX REPLACE "\\.cpp$" "" name ${source})
  string(REPLACE / _ target ${name})
  add_executable(${target} ${source})

  set(test_properties TIMEOUT 600)
  if(name MATCHES "threads(_test)?$")
    list(APPEND test_properties LABELS threads)
    add_dependencies(firn_threads_tests ${target})
  endif()
  return(PROPAGATE target name test_properties)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
list(FILTER sources EXCLUDE REGEX "^(compile_fail|programs)/")
if(NOT FIRN_BUILD_JSON)
  list(FILTER sources EXCLUDE REGEX "^json/")
endif()
foreach(source IN LISTS sources)
  firn_add_test_program(${source})
  target_link_libraries(${target} PRIVATE firn_gtest_base)
  target_precompile_headers(${target} REUSE_FROM firn_test_pch)

  if(name MATCHES "failure(_threads)?_test$")
    target_link_libraries(${target} PRIVATE firn_failing_new)
  endif()
  foreach(folder IN LISTS firn_example_folders)
    if(name MATCHES "^examples/${folder}")
      target_link_libraries(${target} PRIVATE firn_${folder}_parts)
      target_compile_definitions(${target} PRIVATE
        FIRN_EXAMPLE_PROGRAM="$<TARGET_FILE:firn_${folder}>")
      add_dependencies(${target} firn_${folder})
    endif()
  endforeach()

  file(STRINGS ${source} fuzzed REGEX "^FIRN_FUZZ_TARGET")
  if(FIRN_SANITIZE MATCHES fuzzer AND fuzzed MATCHES "\\((.*)\\)")
    # libFuzzer comes first, so its main is the one that is linked.
    set_target_properties(${target} PROPERTIES OUTPUT_NAME fuzz_${CMAKE_MATCH_1})
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    add_dependencies(firn_fuzzers ${target})
    continue()
  endif()

  # An entry for each case, so that ctest lists by name the ones that skip.
  gtest_discover_tests(${target} TEST_PREFIX ${name}: NO_PRETTY_VALUES
    DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES ${test_properties})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" programs/*.cpp)
foreach(source IN LISTS sources)
  firn_add_test_program(${source})
  target_link_libraries(${target} PRIVATE firn_test_base)
  add_test(NAME ${name} COMMAND ${target})
  set_tests_properties(${name} PROPERTIES ${test_properties})
endforeach()

# The object layer again, with counts of four bits.
file(GLOB object_layer "${PROJECT_SOURCE_DIR}/gc/src/*.cpp")
add_executable(narrow_counts narrow/counts.cpp ${object_layer})
set_target_properties(narrow_counts PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
foreach(property IN ITEMS INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS LINK_OPTIONS)
  set_property(TARGET narrow_counts APPEND PROPERTY ${property}
    "$<TARGET_PROPERTY:firn,INTERFACE_${property}>")
endforeach()
target_compile_features(narrow_counts PRIVATE cxx_std_20)
target_compile_definitions(narrow_counts PRIVATE FIRN_DETAIL_COUNT_BITS=4)
target_link_libraries(narrow_counts PRIVATE Threads::Threads ${firn_absl_targets})
add_test(NAME narrow/counts COMMAND narrow_counts)

if(NOT FIRN_SANITIZE)
  add_executable(gdb_subject gdb/subject.cpp)
  target_link_libraries(gdb_subject PRIVATE firn::firn)
  target_compile_options(gdb_subject PRIVATE -O0 -g)
  add_test(NAME gdb/printers
    COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/gdb/run.sh" $<TARGET_FILE:gdb_subject>)
  set_tests_properties(gdb/printers PROPERTIES SKIP_RETURN_CODE 77)
endif()

add_subdirectory(harness)
if(FIRN_BUILD_JSON)
  add_subdirectory(consumers)
endif()
