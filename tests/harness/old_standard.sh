#!/bin/sh
# Usage: old_standard.sh HEADER_FOLDER COMPILER...
#
# Under C++17, each public header must give one error, which says what to do.
set -eu

folder=$1
shift
for header in "$folder"/*.h; do
  errors=$("$@" -std=c++17 -include "$header" -x c++ /dev/null 2>&1 | grep 'error:') || :
  case $(echo "$errors" | wc -l):$errors in
    1:*"Firn needs C++20"*) ;;
    *)
      echo "$header: $errors" | head
      exit 1
      ;;
  esac
done
