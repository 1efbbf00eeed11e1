#!/bin/sh
# Usage: run.sh PROGRAM. Prints what the comments in subject.cpp name, and checks each result.
set -eu
program=$1
here=$(dirname "$0")
command -v gdb >/dev/null || exit 77

cases=$(sed -n 's|^  // \([^:]*\): |\1 |p' "$here/subject.cpp")
set -- -ex "source $here/../../tools/firn_gdb.py" -ex 'set print elements unlimited' \
  -ex 'set width 0' -ex 'break stop_here' -ex run -ex up
for name in $(printf '%s\n' "$cases" | cut -d ' ' -f 1); do set -- "$@" -ex "print $name"; done
output=$(gdb -batch -nx "$@" "$program" 2>&1) || :
case $output in *ptrace*) exit 77 ;; esac # Some containers forbid debugging.

number=0
printf '%s\n' "$cases" | while read -r name pattern; do
  number=$((number + 1))
  printf '%s\n' "$output" | grep "^\$$number = " | grep -qE -- "$pattern" || {
    printf '%s\n' "$output" | cut -c 1-300
    echo "$name does not match: $pattern"
    exit 1
  }
done
