#!/bin/sh
# Usage: fuzz.sh [TARGET...]
#
# Runs the fuzz targets, by default all, for FUZZ_SECONDS each, JOBS at once (one for each core).
# What they find stays under build/fuzz/. To keep an input as a test, copy it to tests/corpus/TARGET/.
set -eu
cd "$(dirname "$0")/.."

# shellcheck disable=SC2046
[ $# != 0 ] || set -- $(ls tests/corpus)

printf '%s\n' "$@" | xargs -P "${JOBS:-$(nproc)}" -I {} sh -c '
  work=build/fuzz/found/$1
  mkdir -p "$work/corpus"
  if [ "$1" = save ]; then longest=16384; else longest=4096; fi
  "build/fuzz/tests/fuzz_$1" -max_total_time="${FUZZ_SECONDS:-600}" -max_len="$longest" -timeout=60 \
    -rss_limit_mb=2048 -malloc_limit_mb=512 -artifact_prefix="$work/" "$work/corpus" "tests/corpus/$1" >"$work/log" 2>&1 || {
    echo "$1 failed; see $work/log"
    exit 1
  }
  echo "$1: $(tail -n 1 "$work/log")"' sh {}
