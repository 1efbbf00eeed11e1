# Shortens builds, chiefly through ccache. The presets load this as CMAKE_PROJECT_INCLUDE.

# g++ collects its garbage less often, which saves about 8% of its time for a quarter more memory.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(--param=ggc-min-heapsize=1048576)
endif()

# The sanitizers make programs that the usual linker takes seconds over.
find_program(FIRN_LLD ld.lld-19)
if(FIRN_LLD AND FIRN_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_link_options(--ld-path=${FIRN_LLD})
endif()

find_program(FIRN_CCACHE ccache)
if(FIRN_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these settings ccache passes over every file that uses a precompiled header.
  # Huge pages spare clang many page faults.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1
    GLIBC_TUNABLES=glibc.malloc.hugetlb=1 "${FIRN_CCACHE}")
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    add_compile_options("SHELL:-Xclang -fno-pch-timestamp")
  endif()
endif()
