// Keystroke traces: lines of `position deleted_count inserted_hex`, with `-` for no insertion.

#ifndef FIRN_EXAMPLES_UNDO_TRACE_H_
#define FIRN_EXAMPLES_UNDO_TRACE_H_

#include <absl/status/statusor.h>
#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <string>
#include <vector>

#include "editor.h"

namespace undo {

inline absl::StatusOr<std::vector<edit>> read_trace(const std::string& path) {
  std::ifstream file(path);
  std::vector<edit> edits;
  std::size_t length = 0;
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    ++number;
    const std::vector<std::string> fields = absl::StrSplit(
        absl::StripPrefix(line, "\xEF\xBB\xBF"), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (fields.empty()) continue;
    edit next;
    const std::string hex = fields.back() == "-" ? "" : fields.back();
    if (fields.size() != 3 || !absl::SimpleAtoi(fields[0], &next.position) ||
        !absl::SimpleAtoi(fields[1], &next.deleted) || hex.size() % 2 != 0 ||
        !std::ranges::all_of(hex, absl::ascii_isxdigit)) {
      return absl::InvalidArgumentError(
          absl::StrCat(path, ":", number, ": expected `position count hex`, in ASCII"));
    }
    if (next.position > length || next.deleted > length - next.position) {
      return absl::OutOfRangeError(absl::StrCat(path, ":", number, ": is outside the text"));
    }
    for (const char* pair = hex.data(); pair != hex.data() + hex.size(); pair += 2) {
      unsigned char byte = 0;
      std::from_chars(pair, pair + 2, byte, 16);
      next.inserted += static_cast<char>(byte);
    }
    length += next.inserted.size() - next.deleted;
    edits.push_back(std::move(next));
  }
  if (!file.eof()) return absl::NotFoundError(absl::StrCat(path, ": cannot be read"));
  return edits;
}

}  // namespace undo

#endif  // FIRN_EXAMPLES_UNDO_TRACE_H_
