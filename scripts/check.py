#!/usr/bin/env python3
"""Usage: check.py [COMMIT]

Runs the checks that the changes since COMMIT need: the formatting, the layers, and with g++ the
tests of each room that has changed. By default the changes are those that are not committed; or,
if there are none, those of the last commit. `.ci/run` is the whole check.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True
import layers  # noqa: E402

ROOT = Path(__file__).resolve().parent.parent
BUILD = "build/default"

# The labels of the tests that exercise each room. tests/CMakeLists.txt gives them out.
QUICK = "gc collections graphs state value config save threads"
NEEDS = {
    "gc/platform gc/heap gc/sharing": "gc threads",
    "gc/object gc/cycles gc/freeze gc/lifetime": "gc threads failure",
    "gc/describe": "gc state value types compile_fail",
    "gc/trace": "gc stress compile_fail",
    "gc/versions collections/nodes collections/tree collections/sequence collections/keyed "
    "collections/trailer": "collections threads failure",
    "collections/graph collections/digraph": "graphs stress",
    "src/text": "graphs value",
    "src/state": "state types",
    "src/value src/patch src/json src/yaml src/toml": "value config",
    "src/config": "config threads",
    "src/save/format src/save/write src/save/load src/save/codecs src/save/inspect src/store "
    "tools/command": "save stress",
}
ROOM_NEEDS = {room: labels.split() for rooms, labels in NEEDS.items() for room in rooms.split()}
assert set(layers.ROOMS) <= set(ROOM_NEEDS), "a room has no tests in NEEDS"


def output_of(*command):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout


def changed_since(commit):
    return (output_of("git", "diff", "--name-only", "--no-renames", commit).splitlines() +
            output_of("git", "ls-files", "--others", "--exclude-standard").splitlines())


def labels_for(file, layout):
    folder = layers.folder_of(file)
    if folder in ROOM_NEEDS:
        return ROOM_NEEDS[folder]
    if folder == layers.PUBLIC:
        rooms = sorted(layout.rooms_behind(file), key=layers.ROOMS.index)
        # One that stands over the lowest room alone may be used from anywhere.
        return ["headers"] + (ROOM_NEEDS[rooms[-1]] if rooms[1:] else QUICK.split())
    if file.endswith("_test.cpp"):
        units = Path(BUILD).glob("tests/CMakeFiles/*_tests_objects.dir/Unity/*.cxx")
        return [unit.parts[-3].removesuffix("_tests_objects.dir")
                for unit in units if f'/{file}"' in unit.read_text()]
    if folder == "tests/compile_fail":
        return ["compile_fail"]
    if file.startswith("examples/"):
        return ["examples"]
    return [] if re.match(r"docs/|bench/|scripts/|\.|README|LICENSE", file) else QUICK.split()


def main():
    os.chdir(ROOT)
    changed = changed_since(sys.argv[1]) if sys.argv[1:] else changed_since("HEAD") or changed_since("HEAD~")
    subprocess.run(["scripts/format.sh", "--check"], check=True)
    subprocess.run(["scripts/layers.py"], check=True)
    output_of("cmake", "--preset", "default")

    layout = layers.Layout(ROOT)
    labels = {label for file in changed for label in labels_for(file, layout)}
    print("Changed files:", len(changed), "\nTests:", *sorted(labels | {"docs"}), flush=True)
    known = re.findall(r"^(\w+):", output_of("ninja", "-C", BUILD, "-t", "targets", "all"), re.M)
    targets = [each for label in labels for each in (f"{label}_tests", f"firn_{label}") if each in known]
    if targets:
        subprocess.run(["cmake", "--build", BUILD, "--target", *targets], check=True)
    subprocess.run(["ctest", "--preset", "default", "--parallel", str(os.cpu_count()), "--progress",
                    "--label-regex", f"^(slow/)?({'|'.join(labels | {'docs'})})$"], check=True)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"check: failed: {' '.join(failure.cmd)}")
