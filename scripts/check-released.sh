#!/bin/sh
# Usage: check-released.sh
#
# Builds the examples/ of each release against today's installed library, and runs them.
set -eu
cd "$(dirname "$0")/.."

releases="73d7c49 280f99f"

work=$PWD/build/released
rm -rf "$work"
make install PREFIX="$work/prefix" >/dev/null

for release in $releases; do
  mkdir "$work/$release"
  git archive "$release" examples | tar -x -C "$work/$release"
  cmake -S tests/released -B "$work/$release/build" -G Ninja --log-level=WARNING \
    -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_PROJECT_INCLUDE="$PWD/cmake/ccache.cmake" \
    -DEXAMPLES="$work/$release/examples" >/dev/null
  cmake --build "$work/$release/build"
  ctest --test-dir "$work/$release/build" --output-on-failure --no-tests=error
done
