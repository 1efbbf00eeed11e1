#!/bin/sh
# Usage: tidy.sh BUILD_FOLDER [SOURCE...]
#
# Runs clang-tidy on the sources, by default all, and on the headers that they include. The folder
# holds a finished build of the asan preset, which has every target and clang's precompiled header.
set -eu

build=${1:?usage: tidy.sh BUILD_FOLDER [SOURCE...]}
shift
if [ $# = 0 ]; then
  build=$(cd "$build" && pwd)
  cd "$(dirname "$0")/.."
  # The library is compiled a folder at a time, and so is checked that way.
  set -- "$build/CMakeFiles" tests bench examples
fi

# Without carets, the front end does not print its count of the warnings hidden in system headers.
find "$@" \( -name '*.cpp' -o -name 'unity_*.cxx' \) -not -path '*/CompilerId*' -print0 |
  xargs -0 -n 1 -P "${JOBS:-$(nproc)}" \
    clang-tidy-19 -p "$build" --quiet --extra-arg=-fno-caret-diagnostics
