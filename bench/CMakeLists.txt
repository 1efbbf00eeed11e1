# NAME_bench.cpp becomes the Google Benchmark program NAME_bench. It has its own main.

find_package(benchmark CONFIG REQUIRED)

firn_find_sources(sources *_bench.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(firn_${name} "${source}")
  target_link_libraries(firn_${name} PRIVATE ${firn_libraries} benchmark::benchmark absl::btree)
  target_include_directories(firn_${name} PRIVATE ../examples)
  target_compile_definitions(firn_${name} PRIVATE FIRN_DATA_DIR="${FIRN_DATA_DIR}")
  set_target_properties(firn_${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()

add_executable(firn_soak soak.cpp)
target_link_libraries(firn_soak PRIVATE firn)
set_target_properties(firn_soak PROPERTIES OUTPUT_NAME soak)

# Under a sanitizer they are only for clang-tidy, which reports clang's warnings too.
if(FIRN_SANITIZE)
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
