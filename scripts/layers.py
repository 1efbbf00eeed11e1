#!/usr/bin/env python3
"""Usage: layers.py [ROOT]

Checks the layout that docs/architecture.md describes, and prints each line at fault:

- A room reaches only itself and the rooms before it. What it reaches through a public header
  counts, and so does the room that has the name of that header.
- Only a public header declares public names.
- Only gc/platform includes a header of an operating system, or names an extension of the compiler.
- Each file opens with a comment.
"""

import functools
import re
import sys
from pathlib import Path

FLOORS = {
    "gc": "platform heap object describe trace cycles freeze sharing lifetime versions",
    "collections": "nodes tree sequence keyed trailer graph digraph",
    "src": "text state value patch json yaml toml config "
           "save/format save/write save/load save/codecs save/inspect store",
}
ROOMS = [f"{floor}/{room}" for floor, rooms in FLOORS.items() for room in rooms.split()]
PUBLIC = "include/firn"

LIBRARIES = r"absl/|simdjson|libfyaml|toml|sqlite3|xxhash"
EXTENSIONS = r"gnu::|__builtin_|__attribute__|__PRETTY_|__int128|^ *asm[ (]|# *pragma"


def folder_of(file):
    return file.rpartition("/")[0]


class Layout:
    """The library's files, by their paths from the root."""

    def __init__(self, root):
        paths = [each for top in [*FLOORS, PUBLIC] for each in (root / top).rglob("*")]
        self.lines = {each.relative_to(root).as_posix(): each.read_text("utf-8").splitlines()
                      for each in sorted(paths) if each.is_file()}

    @staticmethod
    def included_by(line):
        """The file of Firn's that a line includes, or None."""
        match = re.match(r" *# *include <firn/(.*?)>", line)
        return match and (match[1] if "/" in match[1] else f"{PUBLIC}/{match[1]}")

    @functools.cache
    def rooms_behind(self, header):
        """The room of a header; or, of a public one, the rooms that it is the front of."""
        rooms, seen, waiting = set(), set(), [header]
        while waiting:
            each = waiting.pop()
            if folder_of(each) != PUBLIC:
                rooms.add(folder_of(each))
            elif each not in seen:
                seen.add(each)
                rooms.update(room for room in ROOMS if Path(room).name == Path(each).stem)
                waiting += filter(None, map(self.included_by, self.lines.get(each, [])))
        return rooms

    def include_faults(self, here, line):
        if header := self.included_by(line):
            if header not in self.lines:
                yield "there is no such header"
            elif here != PUBLIC:
                allowed = ROOMS[:ROOMS.index(here) + 1]
                for room in sorted(self.rooms_behind(header).difference(allowed)):
                    yield f"{here} may not use {room}"
        elif re.match(r' *# *include ".*\.h"', line):
            yield "name the header as <firn/...>"
        elif re.match(rf" *# *include <(?!{LIBRARIES}).*\.h>", line) and here != "gc/platform":
            yield "only gc/platform may name the system"

    def faults_in(self, file):
        """Pairs of a line's number, from 0, and what is wrong there."""
        here, lines = folder_of(file), self.lines[file]
        if here not in ROOMS and here != PUBLIC:
            yield 0, "this file is in no room"
            return
        if not lines or not lines[0].startswith("//"):
            yield 0, "open the file with a comment that gives its job"
        namespaces = []
        for number, line in enumerate(lines):
            yield from ((number, why) for why in self.include_faults(here, line))
            if here != "gc/platform" and re.search(EXTENSIONS, line):
                yield number, "use gc/platform/compiler.h"
            if opened := re.fullmatch(r"(?:inline )?namespace ?(.*?) ?\{", line):
                namespaces.append(opened[1])
            elif line.startswith("}  // namespace"):
                namespaces = namespaces[:-1]
            elif namespaces == ["firn"] and here != PUBLIC and file.endswith(".h"):
                if not re.fullmatch(r"|//.*|template <.*>|(class|struct) \w+;", line):
                    yield number, f"declare a public name in {PUBLIC}"


def main():
    layout = Layout(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent)
    faults = [f"{file}:{number + 1}: {why}"
              for file in layout.lines for number, why in layout.faults_in(file)]
    print(*faults, sep="\n", end="\n" * bool(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
