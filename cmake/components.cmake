# The optional libraries. Each is built from src/NAME, and by default only if what it needs is here.

find_package(simdjson CONFIG QUIET GLOBAL)
option(FIRN_BUILD_JSON "Build firn::json, which needs simdjson" ${simdjson_FOUND})

include(cmake/find-fyaml.cmake)
option(FIRN_BUILD_YAML "Build firn::yaml, which needs libfyaml" ${firn_fyaml_FOUND})

find_package(tomlplusplus 3 CONFIG QUIET GLOBAL)
option(FIRN_BUILD_TOML "Build firn::toml, which needs toml++" ${tomlplusplus_FOUND})

option(FIRN_BUILD_CONFIG "Build firn::config, which reads every format that is built" ON)

find_package(SQLite3 3.31 QUIET GLOBAL)
option(FIRN_BUILD_STORE "Build firn::store and the firn command, which need SQLite" ${SQLite3_FOUND})

set(firn_components "")

# Adds firn::NAME, and firn-NAME.pc. `requires` lists the pkg-config names of what it links.
function(firn_add_component name description requires)
  file(GLOB sources CONFIGURE_DEPENDS src/${name}/*.cpp)
  add_library(firn_${name} ${sources})
  add_library(firn::${name} ALIAS firn_${name})
  target_link_libraries(firn_${name} PUBLIC firn ${ARGN})
  set_target_properties(firn_${name} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME firn-${name}
    INSTALL_RPATH "$ORIGIN" UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  list(JOIN requires " " requires)
  configure_file(cmake/component.pc.in firn-${name}.pc @ONLY)
  set(firn_components ${firn_components} ${name} PARENT_SCOPE)
  set(firn_libraries ${firn_libraries} firn_${name} PARENT_SCOPE)
endfunction()

if(FIRN_BUILD_JSON)
  find_package(simdjson CONFIG REQUIRED GLOBAL)
  firn_add_component(json "JSON for Firn" "simdjson;absl_str_format"
    PRIVATE simdjson::simdjson absl::str_format)
endif()

if(FIRN_BUILD_YAML)
  if(NOT firn_fyaml_FOUND)
    message(FATAL_ERROR "FIRN_BUILD_YAML needs libfyaml, which Debian has as libfyaml-dev")
  endif()
  firn_add_component(yaml "YAML for Firn" libfyaml PRIVATE firn::fyaml)
endif()

if(FIRN_BUILD_TOML)
  find_package(tomlplusplus 3 CONFIG REQUIRED GLOBAL)
  firn_add_component(toml "TOML for Firn" tomlplusplus PRIVATE tomlplusplus::tomlplusplus)
endif()

set(firn_formats ${firn_components})
set(firn_format_definitions "")
foreach(format IN ITEMS JSON YAML TOML)
  list(APPEND firn_format_definitions FIRN_HAS_${format}=$<BOOL:${FIRN_BUILD_${format}}>)
endforeach()

if(FIRN_BUILD_CONFIG)
  list(TRANSFORM firn_formats PREPEND firn- OUTPUT_VARIABLE packages)
  list(TRANSFORM firn_formats PREPEND firn_ OUTPUT_VARIABLE targets)
  firn_add_component(config "Layered, reloading configs for Firn" "${packages}" ${targets})
  target_compile_definitions(firn_config PRIVATE ${firn_format_definitions})
endif()

if(FIRN_BUILD_STORE)
  find_package(SQLite3 3.31 REQUIRED GLOBAL)
  firn_add_component(store "Versions of Firn's values in a SQLite file" sqlite3
    PRIVATE SQLite::SQLite3)

  add_executable(firn_command tools/command/commands.cpp tools/command/main.cpp)
  target_link_libraries(firn_command PRIVATE firn_store)
  target_compile_options(firn_command PRIVATE -fexceptions -frtti)
  file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(firn_command PROPERTIES
    OUTPUT_NAME firn INSTALL_RPATH "$ORIGIN/${bin_to_lib}" UNITY_BUILD ON)
  list(APPEND firn_programs firn_command)
endif()

set(firn_absent_components json yaml toml config store)
list(REMOVE_ITEM firn_absent_components ${firn_components})
if(firn_absent_components)
  message(STATUS "Firn leaves out: ${firn_absent_components}")
endif()

# Sets `result` to the sources here that match the patterns, less those that name the header of a
# library that is left out. A file that can do without one includes it under `#if FIRN_HAS_NAME`.
function(firn_find_sources result)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  foreach(name IN LISTS firn_absent_components)
    foreach(source IN LISTS sources)
      file(READ ${source} text)
      if(text MATCHES "<firn/${name}\\.h>" AND NOT text MATCHES "#if FIRN_HAS_[A-Z]+\n#include <firn/${name}\\.h>")
        list(REMOVE_ITEM sources ${source})
      endif()
    endforeach()
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()
