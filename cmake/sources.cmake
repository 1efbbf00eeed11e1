# Gives the target `firn` its sources and headers.

set(back_ends linux windows standard)
if(NOT FIRN_PLATFORM IN_LIST back_ends)
  message(FATAL_ERROR "FIRN_PLATFORM is '${FIRN_PLATFORM}'; choose linux, windows or standard")
endif()

# Each group is one translation unit, which builds several times faster. So private names must be
# unique within a group. The back end stands alone, so that a test can link another in its place.
set_target_properties(firn PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
list(JOIN back_ends | back_ends)
foreach(folder IN ITEMS gc collections src)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${folder}/*/*.cpp)
  list(FILTER sources EXCLUDE REGEX "^(gc/platform/(${back_ends})\\.cpp|src/(json|yaml|toml|config|store)/)")
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
  target_sources(firn PRIVATE ${sources})
  set(firn_${folder}_sources ${sources})
endforeach()
file(GLOB sources RELATIVE "${PROJECT_SOURCE_DIR}" src/save/*.cpp)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP save)
target_sources(firn PRIVATE gc/platform/${FIRN_PLATFORM}.cpp)

# A room keeps its headers beside its sources. They are included, and installed, under firn/: so
# gc/heap/heap.h is <firn/gc/heap/heap.h>. In the build tree, links give them those names.
set(firn_header_folders gc collections src/config src/save src/store src/text src/value)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/firn")
foreach(folder IN LISTS firn_header_folders)
  cmake_path(GET folder FILENAME name)
  set(link "${PROJECT_BINARY_DIR}/include/firn/${name}")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${link}" RESULT failure SYMBOLIC)
  if(failure)  # As on Windows, where links need a privilege.
    file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/${folder}" ${folder}/*.h)
    foreach(header IN LISTS headers)
      file(CONFIGURE OUTPUT "${link}/${header}"
        CONTENT "#include \"${PROJECT_SOURCE_DIR}/${folder}/${header}\"\n")
    endforeach()
  endif()
endforeach()
target_include_directories(firn PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
  "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
