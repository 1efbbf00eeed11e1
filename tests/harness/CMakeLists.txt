# Tests that read source files instead of running a program.

# These call the compiler themselves: builds of one tree could not run side by side.
set(includes "$<TARGET_PROPERTY:firn,INTERFACE_INCLUDE_DIRECTORIES>")
set(definitions "$<TARGET_PROPERTY:firn,INTERFACE_COMPILE_DEFINITIONS>")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(no_quotes -fno-diagnostics-show-caret)
else()
  set(no_quotes -fno-caret-diagnostics)
endif()
set(flags_file "${CMAKE_CURRENT_BINARY_DIR}/flags.txt")
file(GENERATE OUTPUT "${flags_file}" CONTENT "-std=c++20 -fsyntax-only
\"-I$<JOIN:$<REMOVE_DUPLICATES:${includes}>,\" \"-I>\" \"-I${PROJECT_SOURCE_DIR}/tests\"
$<$<BOOL:${definitions}>:-D$<JOIN:${definitions}, -D>>
${no_quotes}
")
set(check_syntax "${CMAKE_CXX_COMPILER}" "@${flags_file}")

file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/compile_fail/*.cpp")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(compile ${check_syntax})
  if(name STREQUAL without_rtti)
    list(APPEND compile -fno-rtti)
  endif()
  add_test(NAME compile_fail/${name}:control COMMAND ${compile} "${source}")
  set_tests_properties(compile_fail/${name}:control PROPERTIES LABELS slow/compile_fail)

  file(READ "${source}" text)
  string(REGEX MATCHALL "[( ]CASE_[A-Za-z0-9_]+" cases "${text}")
  list(TRANSFORM cases REPLACE "^[( ]" "")
  list(REMOVE_DUPLICATES cases)
  foreach(case IN LISTS cases)
    add_test(NAME compile_fail/${name}:${case}
      COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/compile_fail.sh" "${source}" ${case} ${compile})
    set_tests_properties(compile_fail/${name}:${case} PROPERTIES LABELS slow/compile_fail)
  endforeach()
endforeach()

# Each public header compiles alone, and twice over.
file(GLOB headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/include/firn/*.h")
foreach(header IN LISTS headers)
  cmake_path(GET header FILENAME name)
  add_test(NAME headers/${name}
    COMMAND ${check_syntax} -include firn/${name} -include firn/${name} -x c++ /dev/null)
  set_tests_properties(headers/${name} PROPERTIES LABELS slow/headers)
endforeach()

add_test(NAME headers/old_standard COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/old_standard.sh"
  "${PROJECT_SOURCE_DIR}/include/firn" ${check_syntax})
set_tests_properties(headers/old_standard PROPERTIES LABELS slow/headers)

# Types are recognised by name, whichever way the compiler spells them.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_test(NAME headers/no_pretty_templates COMMAND ${check_syntax} -fno-pretty-templates
    "${PROJECT_SOURCE_DIR}/tests/compile_fail/strict.cpp")
  set_tests_properties(headers/no_pretty_templates PROPERTIES LABELS slow/headers)
endif()

file(GLOB examples CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  "${PROJECT_SOURCE_DIR}/examples/*.cpp"
  "${PROJECT_SOURCE_DIR}/examples/*/*.cpp" "${PROJECT_SOURCE_DIR}/examples/*/*.h")
file(GLOB pages CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  "${PROJECT_SOURCE_DIR}/docs/*.md")
add_test(NAME docs/snippets
  COMMAND awk -f "${CMAKE_CURRENT_SOURCE_DIR}/snippets.awk" ${examples} README.md ${pages}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
set_tests_properties(docs/snippets PROPERTIES LABELS docs)
