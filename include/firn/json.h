/// \file
/// Reading and writing JSON. Link with `firn::json`.

#ifndef FIRN_JSON_H_
#define FIRN_JSON_H_

#include <absl/status/statusor.h>
#include <firn/patch.h>  // IWYU pragma: export
#include <firn/value.h>  // IWYU pragma: export

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace firn::json {

/// How `parse` and `load` read.
struct options {
  /// Holds to RFC 8259. Otherwise a byte-order mark, UTF-16, UTF-32, comments and trailing commas
  /// are accepted too.
  bool strict = false;
  /// Applies `firn::link_refs`.
  bool link_refs = false;
  /// Input past either limit gives `ResourceExhausted`. The size is at most 4 GiB less one byte.
  std::size_t max_bytes = std::size_t{1} << 30U;
  std::size_t max_depth = 1000;
  /// An earlier version, whose unchanged parts the result is to share. See `share_unchanged`.
  value previous = nullptr;
};

/// Bad input gives a status that reads `<text>:line:column: cause`. Of members with one key, the
/// last is kept.
[[nodiscard]] absl::StatusOr<value> parse(std::string_view text, const options& chosen = {});

/// The same for a file, whose path then begins the message.
[[nodiscard]] absl::StatusOr<value> load(const std::filesystem::path& file,
                                         const options& chosen = {});

/// UTF-8, with members in order of key, and numbers that parse back to the same type and value.
/// With `indent` it is spread over lines. A link is written as its `$ref`. Bytes of a string that
/// are not UTF-8 become U+FFFD.
///
/// A part that is in many places, as YAML's aliases make it, is written in each. Throws
/// `std::length_error` if that would make the text larger than about 256 MiB, and more than 100
/// times as large as with each part written once.
[[nodiscard]] std::string dump(const value& document, unsigned indent = 0);

}  // namespace firn::json

#endif  // FIRN_JSON_H_
