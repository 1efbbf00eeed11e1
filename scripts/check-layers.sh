#!/bin/sh
# Usage: check-layers.sh [ROOT]
#
# Fails, with the lines at fault, if a layer includes one that is built on it.
set -eu
cd "${1:-$(dirname "$0")/..}"

status=0

# Usage: allow FOLDER PATTERN. Any other include of Firn's, or by a path that climbs out, is a fault.
allow() {
  if grep -rnE '#include (<firn/|"\.\./)' "$1" | grep -vE "#include <firn/($2)"; then status=1; fi
}

allow gc 'gc/'
allow collections 'gc/|collections/'
allow include '[a-ik-z]'  # Nothing but the user includes json.h, which needs its own library.
exit $status
