#!/bin/sh
# Usage: compile-time.sh COMMIT [FLAG...]
#
# Compiles each bench/compile_time*.cpp with the headers of a commit, and with those that are here, and
# prints the instructions that the compiler runs. Unlike its time, that hardly varies between runs.
# Needs valgrind.
set -eu
cd "$(dirname "$0")/.."

commit=${1:?usage: compile-time.sh COMMIT [FLAG...]}
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/old"
git archive "$commit" | tar -x -C "$work/old"

# Usage: measure NAME SOURCES [FLAG...]
measure() {
  name=$1 sources=$2
  shift 2
  rm -rf "$work/build"
  cmake -S "$sources" -B "$work/build" -DFIRN_BUILD_TESTS=OFF -DFIRN_BUILD_BENCH=OFF >/dev/null
  for folder in "$work/build" "$sources" "$sources/gc" "$sources/collections"; do
    set -- "$@" -I "$folder/include"
  done
  for source in bench/compile_time*.cpp; do
    valgrind --tool=cachegrind --cache-sim=no --trace-children=yes --cachegrind-out-file=/dev/null \
      "${CXX:-g++}" -std=c++20 "$@" -c "$source" -o "$work/object.o" 2>"$work/log" ||
      { cat "$work/log" >&2 && exit 1; }
    tr -d , <"$work/log" |
      awk -v name="$source, $name" '/I +refs/ { sum += $NF } END { printf "%s: %d million\n", name, sum / 1e6 }'
  done
}

measure "$commit" "$work/old" "$@"
measure here "$PWD" "$@"
