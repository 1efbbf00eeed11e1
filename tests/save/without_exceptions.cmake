# Saving and loading in a program without exceptions, RTTI or unwind tables.

add_executable(save_without_exceptions "${CMAKE_CURRENT_LIST_DIR}/without_exceptions.cpp")
target_link_libraries(save_without_exceptions PRIVATE firn)
target_compile_options(save_without_exceptions PRIVATE
  -fno-exceptions -fno-rtti -fno-unwind-tables -fno-asynchronous-unwind-tables)
firn_add_slow_test(save/without_exceptions save_without_exceptions)
