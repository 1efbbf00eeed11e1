# Firn under other projects' flags.

if(FIRN_BUILD_CONFIG AND FIRN_BUILD_STORE)
  add_executable(flags_restricted restricted.cpp)
  target_link_libraries(flags_restricted PRIVATE firn_example_base firn::config)
  target_compile_definitions(flags_restricted PRIVATE ${firn_format_definitions})
  target_compile_options(flags_restricted PRIVATE -fno-exceptions -fno-rtti)
  firn_add_slow_test(flags/restricted flags_restricted)
endif()

add_executable(flags_throwing misuse.cpp)
add_executable(flags_aborting misuse.cpp)
target_link_libraries(flags_throwing PRIVATE firn)
target_link_libraries(flags_aborting PRIVATE firn)
target_compile_options(flags_aborting PRIVATE -fno-exceptions -fno-rtti)
firn_add_slow_test(flags/misuse flags_aborting
  sh "${CMAKE_CURRENT_SOURCE_DIR}/same_message.sh" $<TARGET_FILE:flags_throwing>)
