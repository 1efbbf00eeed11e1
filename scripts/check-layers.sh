#!/bin/sh
# Usage: check-layers.sh [ROOT]
#
# Fails, with the lines at fault, if a room includes one that comes after it, or if anything but
# gc/platform includes a header of an operating system or names an extension of the compiler.
set -eu
cd "${1:-$(dirname "$0")/..}"

# Lowest first, as docs/architecture.md draws them. `handles` and `public` divide include/firn.
rooms='gc/platform gc/heap gc/object gc/fields gc/cycles gc/freeze gc/sharing gc/lifetime
  gc/versions handles collections/nodes collections/tree collections/sequence collections/keyed
  collections/trailer collections/graph collections/digraph src/text collections/state public
  src/object src/value json src/json yaml src/yaml toml src/toml src/config config
  traits src/save save src/store store'
handles='errors fields handle ref frozen freeze'

find gc collections include src -type f -exec awk -v rooms="$(echo $rooms)" -v handles=" $handles " '
  function room_of(path, part) {
    if (split(path, part, "/") != 3) return "none"
    if (part[1] != "include") return part[1] "/" part[2]
    sub(/\.h$/, "", part[3])
    # These come after the rooms that they are the fronts of, or beside them.
    if (part[3] ~ /^(json|yaml|toml|config|save|store)$/) return part[3]
    if (part[3] == "value_conversion") return "src/value"
    return part[3] == "save_traits" ? "traits" : index(handles, " " part[3] " ") ? "handles" : "public"
  }
  function fault(why) { print FILENAME ":" FNR ": " why ": " $0; failed = 1 }

  BEGIN { count = split(rooms, names); for (i = 1; i <= count; i++) rank[names[i]] = i }
  FNR == 1 { here = room_of(FILENAME); if (!(here in rank)) fault("this file is in no room") }

  here != "gc/platform" && /gnu::|__builtin_|__attribute__|__PRETTY_|__int128|^ *asm[ (]|# *pragma/ {
    fault("use gc/platform/compiler.h")
  }
  /^ *# *include/ && match($0, /[<"][^>"]+/) {
    path = substr($0, RSTART, RLENGTH)
    if ((path ~ /^<firn\/(text|value|config|save|store)\// && sub(/^<firn/, "src", path)) ||
        (path ~ /^<firn\/.*\// && sub(/^<firn\//, "", path)) ||
        sub(/^<firn/, "include/firn", path) || (here ~ /^src/ && sub(/^"\.\./, "src", path))) {
      there = room_of(path)
      if (FILENAME == "include/firn/value.h" && there == "src/value") next # Its templates.
      if (!(there in rank) || rank[there] > rank[here]) fault(here " may not use " there)
    } else if (path ~ /^".*\//) {
      fault("name the header as <firn/...>")
    } else if (path ~ /^<.*\.h$/ && path !~ /^<(absl\/|simdjson|libfyaml|toml|sqlite3|xxhash)/ && here != "gc/platform") {
      fault("only gc/platform may name the system")
    }
  }
  END { exit failed }' {} +
