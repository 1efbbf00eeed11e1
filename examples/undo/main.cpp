// Replays a keystroke trace with every version kept, and then undoes it all.

#include <firn/memory.h>

#include <iostream>

#include "editor.h"
#include "trace.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: firn_undo TRACE\n";
    return 1;
  }
  const auto edits = undo::read_trace(argv[1]);
  if (!edits.ok()) {
    std::cerr << "firn_undo: " << edits.status().message() << '\n';
    return 1;
  }
  undo::editor editor;
  for (const undo::edit& each : *edits) editor.apply(each);
  std::cout << edits->size() << " edits gave " << editor.current().size() << " characters, in "
            << firn::stats().live_bytes << " bytes with all versions\n";
  while (editor.undo()) {
  }
  std::cout << "undoing them left " << editor.current().size() << '\n';
}
