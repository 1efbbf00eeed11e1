#!/bin/sh
# Usage: same_message.sh THROWING ABORTING
#
# Both are builds of misuse.cpp. The second must abort with each message that the first catches.
set -eu

for misuse in position key frozen mutable path cycle; do
  caught=$("$1" $misuse)
  status=0
  printed=$("$2" $misuse 2>&1) || status=$?
  case $status:$printed in
    134:*"${caught:?nothing was thrown}"*) ;;
    *)
      echo "$misuse: expected an abort with '$caught', but got $status and '$printed'"
      exit 1
      ;;
  esac
done
