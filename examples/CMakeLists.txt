# NAME.cpp   becomes the program firn_example_NAME, which also runs as a test.
# DIR/       becomes the program firn_DIR, from main.cpp, and the library firn_DIR_parts, from the
#            other sources. tests/examples/DIR*_test.cpp test them.

add_library(firn_example_base INTERFACE)
target_include_directories(firn_example_base INTERFACE .)
target_link_libraries(firn_example_base INTERFACE
  firn $<TARGET_NAME_IF_EXISTS:firn_store> absl::str_format)

# Only a build for testing saves time this way. Any other shows that each file has its includes.
if(FIRN_BUILD_TESTS)
  file(CONFIGURE OUTPUT empty.cpp CONTENT "")
  add_library(firn_example_pch OBJECT "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
  target_link_libraries(firn_example_pch PRIVATE firn_example_base)
  target_compile_definitions(firn_example_pch PRIVATE FIRN_STRICT=1)
  target_precompile_headers(firn_example_pch PRIVATE <firn/firn.h> <iostream>)
endif()

function(firn_compile_as_example target)
  target_compile_definitions(${target} PRIVATE FIRN_STRICT=1)
  if(FIRN_BUILD_TESTS)
    target_precompile_headers(${target} REUSE_FROM firn_example_pch)
  endif()
endfunction()

add_custom_target(firn_examples)
firn_find_sources(sources *.cpp)
find_package(Eigen3 CONFIG QUIET)
find_package(glm CONFIG QUIET)
if(NOT TARGET Eigen3::Eigen OR NOT TARGET glm::glm)
  list(REMOVE_ITEM sources types.cpp)
endif()
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(firn_example_${name} "${source}")
  target_link_libraries(firn_example_${name} PRIVATE firn_example_base ${firn_libraries})
  firn_compile_as_example(firn_example_${name})
  add_dependencies(firn_examples firn_example_${name})
  if(FIRN_BUILD_TESTS AND NOT FIRN_TEST_SUBSET)
    add_test(NAME examples/${name} COMMAND firn_example_${name})
    set_tests_properties(examples/${name} PROPERTIES LABELS slow/examples)
  endif()
endforeach()
if(TARGET firn_example_types)
  target_link_libraries(firn_example_types PRIVATE Eigen3::Eigen glm::glm)
endif()

set(folders "")
file(GLOB mains CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */main.cpp)
foreach(main IN LISTS mains)
  cmake_path(GET main PARENT_PATH folder)
  list(APPEND folders ${folder})

  file(GLOB parts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${folder}/*.cpp)
  list(REMOVE_ITEM parts ${main})
  if(parts)
    add_library(firn_${folder}_parts STATIC ${parts})
    target_link_libraries(firn_${folder}_parts PUBLIC firn_example_base)
    firn_compile_as_example(firn_${folder}_parts)
  else()
    add_library(firn_${folder}_parts ALIAS firn_example_base)
  endif()

  add_executable(firn_${folder} ${main})
  target_link_libraries(firn_${folder} PRIVATE firn_${folder}_parts)
  firn_compile_as_example(firn_${folder})
endforeach()
set(firn_example_folders ${folders} PARENT_SCOPE)

if(PROJECT_IS_TOP_LEVEL)
  # A copy under another name, since scripts know the one in the build tree as firn_demo.
  install(PROGRAMS $<TARGET_FILE:firn_demo> TYPE BIN RENAME firn-demo OPTIONAL)
  set_target_properties(firn_demo PROPERTIES BUILD_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
endif()
