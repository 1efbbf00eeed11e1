#!/bin/sh
# Usage: docs.sh
#
# Builds the manual and the reference as build/docs/html/index.html, with Doxygen and Python 3.
# Fails on a warning, a link that leads nowhere, or a public type that lacks its inherited members.
set -eu
cd "$(dirname "$0")/.."

for program in doxygen python3; do
  command -v "$program" >/dev/null || {
    echo "docs: $program is not installed" >&2
    exit 1
  }
done

exec python3 -B docs/reference/build.py build/docs
