#!/bin/sh
# Usage: compile_fail.sh SOURCE CASE COMPILER [FLAG...]
#
# Passes if SOURCE, with the macro CASE defined, is refused for the reason that it gives:
#
#   #if defined(CASE_POINTER)  // error: an extended regular expression
#   #elif defined(CASE_SPAN)   // only error: another
#
# The compiler's first error must match; after "only", there must be no other. The flags must keep the compiler from quoting
# source lines, where the expression could match text that is no diagnostic.
set -eu

source=$1
name=$2
shift 2

expected=$(sed -nE "s@^#(el)?if defined\($name\) +// (only )?error: (.+)@\3@p" "$source")
if [ -z "$expected" ]; then
  echo "$source: no line reads '#if defined($name)  // error: REGEX'"
  exit 1
fi

if output=$(LC_ALL=C "$@" "-D$name" "$source" 2>&1); then
  echo "$source: $name compiles, and must not"
  exit 1
fi

if ! printf '%s\n' "$output" | grep -m 1 'error' | grep -Eq -e "$expected"; then
  printf '%s\n%s\n' "$output" "$source: $name is refused, but not with: $expected"
  exit 1
fi

if grep -Eq "defined\($name\) +// only" "$source" &&
  [ "$(printf '%s\n' "$output" | grep -c 'error:')" != 1 ]; then
  printf '%s\n%s\n' "$output" "$source: $name gives more than one error"
  exit 1
fi
