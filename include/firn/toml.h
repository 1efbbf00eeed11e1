/// \file
/// Reading and writing TOML 1.0. Link with `firn::toml`. See docs/formats.md.

#ifndef FIRN_TOML_H_
#define FIRN_TOML_H_

#include <absl/status/statusor.h>
#include <firn/patch.h>  // IWYU pragma: export
#include <firn/value.h>  // IWYU pragma: export

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace firn::toml {

/// How `parse` and `load` read.
struct options {
  /// Holds to TOML 1.0. Otherwise UTF-16, UTF-32 and a file whose lines all end with CR are
  /// accepted too.
  bool strict = false;
  /// Applies `firn::link_refs`.
  bool link_refs = false;
  /// Input past either limit gives `ResourceExhausted`. The depth is at most 256, and at most 128
  /// within one value in brackets or braces.
  std::size_t max_bytes = std::size_t{1} << 30U;
  std::size_t max_depth = 256;
  /// An earlier version, whose unchanged parts the result is to share. See `share_unchanged`.
  value previous = nullptr;
};

/// Gives an object. Dates and times become strings in the form
/// of RFC 3339, such as "1979-05-27T07:32:00Z".
///
/// Bad input gives a status that reads `<text>:line:column: cause`. So do `inf` and `nan`, which a
/// `value` cannot hold.
[[nodiscard]] absl::StatusOr<value> parse(std::string_view text, const options& chosen = {});

/// The same for a file, whose path then begins the message.
[[nodiscard]] absl::StatusOr<value> load(const std::filesystem::path& file,
                                         const options& chosen = {});

/// UTF-8 that parses back to an equal value, with members in order of key, and tables after the
/// others. A link is written as its `$ref`. Bytes of a string that are not UTF-8 become U+FFFD.
///
/// Fails, naming the path, for a root that is no object, a null, an integer beyond `std::int64_t`,
/// or a depth that `parse` refuses. Gives `ResourceExhausted` where `json::dump` throws.
[[nodiscard]] absl::StatusOr<std::string> dump(const value& document);

}  // namespace firn::toml

#endif  // FIRN_TOML_H_
