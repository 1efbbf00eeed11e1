# Somebody else's project. It asks for no C++ standard and finds no dependency: Firn brings both.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(METHOD STREQUAL "find_package")
  find_package(firn 0.1 REQUIRED COMPONENTS json yaml toml config store)
elseif(METHOD STREQUAL "add_subdirectory")
  add_subdirectory("${LOCATION}" firn)
elseif(METHOD STREQUAL "fetch_content")
  include(FetchContent)
  FetchContent_Declare(firn GIT_REPOSITORY "${LOCATION}" GIT_TAG main
    # Where add_subdirectory has them, so that the two share the compiler's cache.
    SOURCE_DIR "${CMAKE_BINARY_DIR}/../source" BINARY_DIR "${CMAKE_BINARY_DIR}/firn")
  FetchContent_MakeAvailable(firn)
endif()

if(FIRN_BUILD_TESTS OR FIRN_BUILD_BENCH OR FIRN_BUILD_EXAMPLES OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "Firn must add only its library, and leave the build type alone")
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE firn::firn)

if(ONLY_CORE)
  return()
endif()

foreach(name IN ITEMS json yaml toml config store)
  add_executable(${name}_consumer ${name}.cpp)
  target_link_libraries(${name}_consumer PRIVATE firn::${name})
endforeach()

# Objects cross between two modules that hide their symbols, and so each have their own templates.
get_target_property(firn_type firn::firn TYPE)
if(firn_type STREQUAL "SHARED_LIBRARY")
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
  add_library(plugin SHARED plugin.cpp)
  target_link_libraries(plugin PUBLIC firn::firn)
  add_executable(host host.cpp)
  target_link_libraries(host PRIVATE plugin)
elseif(NOT METHOD STREQUAL "find_package")
  # Modules that each contain a copy of Firn: two that are loaded apart, and one that is linked.
  add_library(module_code OBJECT module.cpp)
  set_target_properties(module_code PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(module_code PUBLIC firn::json)
  foreach(name IN ITEMS first second)
    add_library(${name} SHARED)
    target_link_libraries(${name} PRIVATE module_code)
  endforeach()
  add_executable(loader loader.cpp)
  target_link_libraries(loader PRIVATE ${CMAKE_DL_LIBS})
  add_executable(forker forker.cpp)
  target_link_libraries(forker PRIVATE firn::firn first)
endif()
