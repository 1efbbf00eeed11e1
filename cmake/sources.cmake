# Gives the target `firn` its sources and headers.

set(back_ends linux windows standard)
if(NOT FIRN_PLATFORM IN_LIST back_ends)
  message(FATAL_ERROR "FIRN_PLATFORM is '${FIRN_PLATFORM}'; choose linux, windows or standard")
endif()

# Compiles the sources under some folders as one, which is several times faster. So private names
# must be unique within a group. A program links the whole of each group that it uses.
function(firn_add_group name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${patterns})
  list(REMOVE_ITEM sources ${apart})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  target_sources(firn PRIVATE ${sources})
  set(firn_${name}_sources ${sources} PARENT_SCOPE)
endfunction()

# The back end stands alone so that a test can link another in its place, and the check of back
# edges so that only those who call it link it.
list(TRANSFORM back_ends REPLACE .+ "gc/platform/\\0.cpp" OUTPUT_VARIABLE apart)
list(APPEND apart gc/lifetime/back_edge_check.cpp)
if(FIRN_PLATFORM STREQUAL windows)
  list(APPEND apart gc/platform/portable.cpp)
endif()
target_sources(firn PRIVATE gc/platform/${FIRN_PLATFORM}.cpp gc/lifetime/back_edge_check.cpp)

set_target_properties(firn PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
firn_add_group(gc gc)
firn_add_group(collections collections)
firn_add_group(state src/text src/state)
firn_add_group(value src/value src/patch)
firn_add_group(save src/save)

# A room keeps its headers beside its sources. They are included, and installed, under firn/: so
# gc/heap/heap.h is <firn/gc/heap/heap.h>. In the build tree, links give them those names.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/firn")
foreach(floor IN ITEMS gc collections src)
  set(link "${PROJECT_BINARY_DIR}/include/firn/${floor}")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${floor}" "${link}" RESULT failure SYMBOLIC)
  if(failure)  # As on Windows, where links need a privilege.
    file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/${floor}" ${floor}/*.h)
    foreach(header IN LISTS headers)
      file(CONFIGURE OUTPUT "${link}/${header}"
        CONTENT "#include \"${PROJECT_SOURCE_DIR}/${floor}/${header}\"\n")
    endforeach()
  endif()
endforeach()
target_include_directories(firn PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
  "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
