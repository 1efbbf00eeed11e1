#!/bin/sh
# Usage: check-platform.sh arm64|windows|libc++
#
# Builds the core for that platform, with the Abseil, Boost and xxHash of FIRN_FETCH_DEPS taken from
# Debian's sources, and runs a subset of its tests.
set -eu
cd "$(dirname "$0")/.."

platform=${1:?usage: check-platform.sh arm64|windows|libc++}
scripts/install-packages.sh build test "$platform"
scripts/debian-sources.sh build/sources
[ "$platform" != libc++ ] || scripts/unpack-libc++.sh build/sources/libc++
cmake --preset "$platform" >/dev/null
cmake --build --preset "$platform"

if [ "$platform" = windows ]; then
  # One server for all the tests, since it takes seconds to start.
  export WINEDEBUG=-all WINEPREFIX="$PWD/build/windows/wine"
  mkdir -p "$WINEPREFIX"
  wineserver --persistent
  trap 'wineserver --kill' EXIT
  wineboot --init >/dev/null 2>&1
fi
ctest --preset "$platform" --parallel "$(nproc)"
