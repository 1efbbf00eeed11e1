#!/bin/sh
# Usage: format.sh [--check]
#
# Formats all C++ files. With --check it changes nothing, and fails if it would have.
set -eu
cd "$(dirname "$0")/.."

case ${1:-} in
  "") set -- -i ;;
  --check) set -- --dry-run --Werror ;;
  *)
    echo "usage: $0 [--check]" >&2
    exit 2
    ;;
esac

find gc collections include src tests bench examples tools \( -name '*.h' -o -name '*.cpp' \) \
  -exec clang-format-19 "$@" {} +
