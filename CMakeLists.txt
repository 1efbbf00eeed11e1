cmake_minimum_required(VERSION 3.25)
project(firn
  VERSION 0.2.0
  DESCRIPTION "Persistent collections for C++20: build them mutable, freeze them, share them"
  LANGUAGES CXX)

option(FIRN_BUILD_TESTS "Build the tests, which include the examples" ${PROJECT_IS_TOP_LEVEL})
option(FIRN_BUILD_BENCH "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(FIRN_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(FIRN_CHECKED "Check for misuse at run time; changes the ABI" OFF)
option(FIRN_STRICT "Refuse classes that could hide a ref, in all code that uses Firn" OFF)
option(FIRN_WERROR "Treat warnings in Firn's own code as errors" OFF)
option(FIRN_TUNE "Compile for x86-64-v3 if this machine can run it" OFF)
option(FIRN_FETCH_DEPS "Download the Abseil, Boost and xxHash that this machine lacks" OFF)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(default_platform linux)
elseif(MINGW)
  set(default_platform windows)
else()
  set(default_platform standard)
endif()
set(FIRN_PLATFORM ${default_platform} CACHE STRING
  "The back end in gc/platform: linux, windows or standard")
set(FIRN_SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined or thread")

cmake_path(SET default_data_dir NORMALIZE "${PROJECT_SOURCE_DIR}/../shared/data")
set(FIRN_DATA_DIR "${default_data_dir}" CACHE PATH "The real inputs that tests and benchmarks read")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/flags.cmake)

# MinGW cannot share `thread_local` variables between DLLs, and Firn's headers use them.
if(WIN32)
  set(BUILD_SHARED_LIBS OFF)
endif()

add_library(firn)
add_library(firn::firn ALIAS firn)

include(cmake/sources.cmake)
target_include_directories(firn SYSTEM PRIVATE "${FIRN_XXHASH_DIR}")
target_compile_features(firn PUBLIC cxx_std_20)
target_compile_definitions(firn PUBLIC ${firn_abi_definitions})
target_compile_options(firn PUBLIC ${firn_sanitizer_flags})
target_compile_options(firn PRIVATE -fno-semantic-interposition)  # Else -fPIC prevents inlining.
target_link_options(firn PUBLIC ${firn_sanitizer_flags})
target_link_libraries(firn PUBLIC Threads::Threads Boost::headers ${firn_absl_targets})
if(FIRN_PLATFORM STREQUAL windows)
  target_link_libraries(firn PRIVATE -lsynchronization)  # Abseil has a target of that name.
endif()
set(firn_libraries firn)
set(firn_programs "")

include(cmake/components.cmake)

# Whatever a parent project's flags are. Only the headers go without, so the library may be handed
# objects that have no RTTI for UBSan to check.
foreach(target IN LISTS firn_libraries)
  target_compile_options(${target} PRIVATE
    ${firn_sanitizer_flags} -fexceptions -frtti -fno-sanitize=vptr)
endforeach()

set_target_properties(${firn_libraries} PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  DEFINE_SYMBOL ""
  VERSION ${PROJECT_VERSION}
  # Before 1.0, each minor version may change the ABI.
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
# Threads call into Firn as they exit, so dlclose must not unmap the module that contains it.
set(firn_static_link_flags "")
if(NOT APPLE AND NOT WIN32)
  set(never_unmap -Wl,-z,nodelete)
  if(BUILD_SHARED_LIBS)
    target_link_options(firn PRIVATE ${never_unmap})
  else()
    target_link_options(firn INTERFACE ${never_unmap})
    set(firn_static_link_flags ${never_unmap})
  endif()
endif()

# A parent project builds only those that it links.
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(${firn_libraries} ${firn_programs} PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

include(cmake/install.cmake)

if(FIRN_BUILD_TESTS)
  enable_testing()
endif()
if(FIRN_BUILD_EXAMPLES OR FIRN_BUILD_TESTS)
  add_subdirectory(examples)
endif()
if(FIRN_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(FIRN_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_custom_target(firn_installed)
  add_dependencies(firn_installed ${firn_libraries} ${firn_programs})
  if(TARGET firn_demo)
    add_dependencies(firn_installed firn_demo)
  endif()
  include(cmake/package.cmake)
endif()
