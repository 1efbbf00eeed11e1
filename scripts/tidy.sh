#!/bin/sh
# Usage: tidy.sh [SOURCE...]
#
# Runs clang-tidy on the sources, by default all, and on the headers that they include. It has the
# flags of the asan preset, which has every target, in a build folder of its own.
set -eu
cd "$(dirname "$0")/.."

build=build/tidy
cmake --preset asan -B $build >/dev/null
cmake --build $build --target firn_test_pch firn_example_pch >/dev/null
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1 # Huge pages spare clang many page faults.

# Reads file names. Without carets, the front end does not print its count of the warnings hidden
# in system headers.
tidy() {
  xargs -0 -n 1 -P "${JOBS:-$(nproc)}" \
    clang-tidy-19 -p "$build" --quiet --extra-arg=-fno-caret-diagnostics "$@"
}

if [ $# != 0 ]; then
  find "$@" -name '*.cpp' -print0 | tidy
  exit
fi

status=0

# Files that are compiled several at a time are checked that way.
find "$build/CMakeFiles" gc/platform/linux.cpp gc/platform/standard.cpp \
  gc/lifetime/back_edge_check.cpp tests bench examples \
  \( -name '*.cpp' -o -name 'unity_*.cxx' \) -not -name '*_test.cpp' -not -path '*/CompilerId*' \
  -print0 | tidy || status=1
find "$build/tests" -path '*_tests_objects.dir/*' -name 'unity_*.cxx' -print0 |
  tidy --config-file=tests/.clang-tidy || status=1
exit $status
