# clang with libc++. The machine's own C++ libraries are built for libstdc++, so none is used.

set(CMAKE_C_COMPILER clang-22)
set(CMAKE_CXX_COMPILER clang++-22)

# Where scripts/check-platform.sh unpacks it. Debian has the shared library of version 19 only.
cmake_path(SET llvm NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../../build/sources/libc++/usr/lib/llvm-22")
set(CMAKE_CXX_FLAGS_INIT "-nostdinc++ -isystem \"${llvm}/include/c++/v1\"")
set(CMAKE_CXX_STANDARD_LIBRARIES_INIT "-nostdlib++ \"${llvm}/lib/libc++.a\" \"${llvm}/lib/libc++abi.a\"")

set(CMAKE_FIND_ROOT_PATH "${CMAKE_CURRENT_LIST_DIR}")
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
