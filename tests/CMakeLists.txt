# Tests are found by their file names, so adding one needs no change here.
#
# FOLDER/NAME_test.cpp      GoogleTest cases, in the program FOLDER_tests; `joins` below has the
#                           folders that share one. Several files are compiled as one, so each
#                           keeps its names in a namespace NAME_test.
# */*threads_test.cpp       ... in threads_tests instead, which the tsan preset runs.
# */*failure_test.cpp       ... in failure_tests, which is linked with support/failing_new.cpp.
# FIRN_FUZZ_TARGET(NAME)    ... that the fuzz preset builds as fuzz_NAME; see support/fuzz.h.
# examples/*_test.cpp       ... linked with the parts of each examples/DIR/, whose program is at
#                               FIRN_DIR_PROGRAM.
# programs/NAME.cpp         A program with its own main, which passes by exiting with 0.
# compile_fail/NAME.cpp     Cases that must not compile; see harness/compile_fail.sh.
#
# A case has the label of its program, such as `gc`, or else `slow/gc`. `make test` builds the target
# firn_quick_tests, and leaves out all that is labelled slow: the tests that run the compiler or use
# the library as a program of its own, and these.
set(slow_programs "^(stress|failure|examples|types)")
set(slow_cases "*TenMillion*:*ALong*:*ChangedByte*")

set(joins json=value yaml=value toml=value store=save)

set(FIRN_TEST_SUBSET "" CACHE STRING
  "A regular expression. If given, the only tests are the GoogleTest files and programs/ that match")
set(FIRN_GTEST_SOURCE_DIR "" CACHE PATH "GoogleTest's sources, for a target that has no build of it")

if(FIRN_GTEST_SOURCE_DIR)
  add_subdirectory(googletest)
else()
  find_package(GTest CONFIG REQUIRED)
endif()
include(GoogleTest)

add_library(firn_test_base INTERFACE)
target_include_directories(firn_test_base INTERFACE .)
target_compile_definitions(firn_test_base INTERFACE
  FIRN_DATA_DIR="${FIRN_DATA_DIR}" FIRN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(firn_test_base INTERFACE ${firn_libraries})

add_library(firn_gtest_base INTERFACE)
target_link_libraries(firn_gtest_base INTERFACE firn_test_base GTest::gmock_main absl::cord)

# One precompiled header serves every GoogleTest program. Its target needs some source file.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(firn_test_pch OBJECT "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
target_link_libraries(firn_test_pch PRIVATE firn_gtest_base)
target_precompile_headers(firn_test_pch PRIVATE
  <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h> <absl/hash/hash.h>
  <firn/firn.h> <gmock/gmock.h> <gtest/gtest.h>
  <algorithm> <memory_resource> <random> <ranges> <span> <thread>)

add_library(firn_failing_new OBJECT EXCLUDE_FROM_ALL support/failing_new.cpp)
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
add_custom_target(firn_quick_tests)

# The same objects again, on the other back end: it comes first, so the library's is not linked.
add_library(firn_standard_back_end OBJECT EXCLUDE_FROM_ALL ../gc/platform/standard.cpp)
target_link_libraries(firn_standard_back_end PRIVATE firn)

# Links the object library NAME_objects as NAME and, if the back end matters to it, as
# NAME_standard too.
function(firn_link_tests name)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${name}_objects ${ARGN})
  if(NOT FIRN_SANITIZE AND NOT FIRN_TEST_SUBSET AND NOT name MATCHES "^(stress|graphs|state|save|examples|types)")
    add_executable(${name}_standard $<TARGET_OBJECTS:firn_standard_back_end>)
    target_link_libraries(${name}_standard PRIVATE ${name}_objects ${ARGN})
  endif()
endfunction()

# Runs PROGRAM as the slow test NAME. Any further arguments come before it in the command.
function(firn_add_slow_test name program)
  if(TARGET ${program})
    add_test(NAME ${name}
      COMMAND ${ARGN} ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${program}>)
    set_tests_properties(${name} PROPERTIES LABELS slow/programs)
  endif()
endfunction()

set(each_case sh "${CMAKE_CURRENT_SOURCE_DIR}/harness/each_case.sh")

firn_find_sources(sources *_test.cpp */*_test.cpp)
list(FILTER sources INCLUDE REGEX "${FIRN_TEST_SUBSET}")
set(programs "")
foreach(source IN LISTS sources)
  string(REGEX REPLACE "/.*" "" program ${source})
  if(source MATCHES "(failure_threads|failure|threads)_test")
    set(program ${CMAKE_MATCH_1})
  elseif(joins MATCHES "${program}=([a-z]+)")
    set(program ${CMAKE_MATCH_1})
  endif()
  list(APPEND programs ${program})
  list(APPEND ${program}_sources ${source})

  file(STRINGS ${source} fuzzed REGEX "^FIRN_FUZZ_TARGET")
  if(FIRN_SANITIZE MATCHES fuzzer AND fuzzed MATCHES "\\(([a-z_]+)\\)")
    # libFuzzer comes first, so its main is the one that is linked.
    set(target fuzz_${CMAKE_MATCH_1})
    add_executable(${target} ${source})
    target_compile_definitions(${target} PRIVATE FIRN_FUZZING)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${target} PRIVATE firn_gtest_base)
    if(program MATCHES failure)
      target_link_libraries(${target} PRIVATE firn_failing_new)
    endif()
    add_dependencies(firn_fuzzers ${target})
  endif()
endforeach()

list(REMOVE_DUPLICATES programs)
foreach(program IN LISTS programs)
  set(target ${program}_tests)
  add_library(${target}_objects OBJECT ${${program}_sources})
  set_target_properties(${target}_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
  target_link_libraries(${target}_objects PUBLIC firn_gtest_base)
  target_precompile_headers(${target}_objects REUSE_FROM firn_test_pch)

  if(program MATCHES "^(value|config|threads|types)$")
    target_compile_definitions(${target}_objects PRIVATE
      ${firn_format_definitions} FIRN_HAS_CONFIG=$<BOOL:${FIRN_BUILD_CONFIG}>)
  endif()

  set(libraries "")
  if(program MATCHES failure)
    set(libraries firn_failing_new)
  elseif(program STREQUAL save AND FIRN_BUILD_STORE)
    target_link_libraries(${target}_objects PUBLIC SQLite::SQLite3)
    target_compile_definitions(${target}_objects PRIVATE
      FIRN_COMMAND_PROGRAM="$<TARGET_FILE:firn_command>")
    add_dependencies(${target}_objects firn_command)
  elseif(program STREQUAL examples)
    foreach(folder IN LISTS firn_example_folders)
      string(TOUPPER ${folder} name)
      target_link_libraries(${target}_objects PUBLIC firn_${folder}_parts)
      target_compile_definitions(${target}_objects PRIVATE
        FIRN_${name}_PROGRAM="$<TARGET_FILE:firn_${folder}>")
      add_dependencies(${target}_objects firn_${folder})
    endforeach()
  endif()
  firn_link_tests(${target} ${libraries})
  if(program MATCHES threads)
    add_dependencies(firn_threads_tests ${target})
  endif()

  # An entry for each case, so that ctest lists by name the ones that skip.
  set(discovery NO_PRETTY_TYPES NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  if(program MATCHES "${slow_programs}")
    gtest_discover_tests(${target} ${discovery} PROPERTIES LABELS slow/${program})
  else()
    add_dependencies(firn_quick_tests ${target})
    gtest_discover_tests(${target} ${discovery} TEST_FILTER "-${slow_cases}" PROPERTIES LABELS ${program})
    gtest_discover_tests(${target} ${discovery} TEST_FILTER "${slow_cases}" PROPERTIES LABELS slow/${program})
  endif()
  firn_add_slow_test(standard/${program} ${target}_standard ${each_case})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS programs/*.cpp)
list(FILTER sources INCLUDE REGEX "${FIRN_TEST_SUBSET}")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_library(${name}_objects OBJECT "${source}")
  target_link_libraries(${name}_objects PUBLIC firn_example_base)
  firn_compile_as_example(${name}_objects)
  firn_link_tests(${name})
  if(FIRN_TEST_SUBSET)
    add_dependencies(firn_quick_tests ${name})
  endif()
  firn_add_slow_test(programs/${name} ${name})
  firn_add_slow_test(standard/${name} ${name}_standard)
endforeach()

if(FIRN_TEST_SUBSET)
  return()
endif()

include(save/without_exceptions.cmake)

# The object layer again, with counts of four bits.
set(object_layer ${firn_gc_sources} gc/platform/${FIRN_PLATFORM}.cpp)
list(TRANSFORM object_layer PREPEND "${PROJECT_SOURCE_DIR}/")
add_executable(narrow_counts narrow/counts.cpp ${object_layer})
set_target_properties(narrow_counts PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
foreach(property IN ITEMS INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS LINK_OPTIONS)
  set_property(TARGET narrow_counts APPEND PROPERTY ${property}
    "$<TARGET_PROPERTY:firn,INTERFACE_${property}>")
endforeach()
target_compile_features(narrow_counts PRIVATE cxx_std_20)
target_compile_definitions(narrow_counts PRIVATE FIRN_DETAIL_COUNT_BITS=4)
target_link_libraries(narrow_counts PRIVATE Threads::Threads ${firn_absl_targets})
firn_add_slow_test(narrow/counts narrow_counts)

if(NOT FIRN_SANITIZE)
  add_executable(gdb_subject gdb/subject.cpp)
  target_link_libraries(gdb_subject PRIVATE firn::firn)
  target_compile_options(gdb_subject PRIVATE -O0 -g)
  add_test(NAME gdb/printers
    COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/gdb/run.sh" $<TARGET_FILE:gdb_subject>)
  set_tests_properties(gdb/printers PROPERTIES SKIP_RETURN_CODE 77 LABELS slow/programs)
endif()

add_subdirectory(harness)
add_subdirectory(flags)
if(NOT firn_absent_components)
  add_subdirectory(consumers)
endif()
