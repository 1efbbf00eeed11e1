// Replays a keystroke trace with every version kept, and then undoes it all. Given a second file,
// it goes on from the history that is there, and saves it again.

#include <firn/memory.h>
#include <firn/save.h>

#include <filesystem>
#include <iostream>

#include "editor.h"
#include "trace.h"

namespace {

absl::StatusOr<undo::editor> resume(const std::string& history_file) {
  auto loaded = firn::load<undo::editor>(history_file);
  if (absl::IsNotFound(loaded.status())) return undo::editor();
  if (loaded.ok() && !loaded->is_sound())
    return absl::DataLossError(history_file + ": has no current version");
  return loaded;
}

absl::Status run(const char* trace_file, const char* history_file) {
  const auto edits = undo::read_trace(trace_file);
  if (!edits.ok()) return edits.status();
  auto editor = history_file != nullptr ? resume(history_file) : undo::editor();
  if (!editor.ok()) return editor.status();

  for (const undo::edit& each : *edits) editor->apply(each);
  std::cout << edits->size() << " edits gave " << editor->current().size() << " characters, in "
            << firn::stats().live_bytes << " bytes with all versions\n";
  if (history_file != nullptr) {
    if (absl::Status saved = firn::save(history_file, *editor); !saved.ok()) return saved;
    std::error_code unknown;
    std::cout << "saved in " << std::filesystem::file_size(history_file, unknown) << " bytes\n";
  }
  std::size_t steps = 0;
  while (editor->undo()) ++steps;
  std::cout << "undoing " << steps << " left " << editor->current().size() << '\n';
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) {
    std::cerr << "usage: firn_undo TRACE [HISTORY]\n";
    return 1;
  }
  const absl::Status status = run(argv[1], argc == 3 ? argv[2] : nullptr);
  if (!status.ok()) std::cerr << "firn_undo: " << status.message() << '\n';
  return status.ok() ? 0 : 1;
}
