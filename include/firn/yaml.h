/// \file
/// Reading and writing YAML 1.2. Link with `firn::yaml`. See docs/formats.md.

#ifndef FIRN_YAML_H_
#define FIRN_YAML_H_

#include <absl/status/statusor.h>
#include <firn/patch.h>  // IWYU pragma: export
#include <firn/value.h>  // IWYU pragma: export

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace firn::yaml {

/// How `parse` and `load` read.
struct options {
  /// Makes an error of a tag such as `!include`. Otherwise it is dropped, and what it marks is read
  /// as a string, an array or an object.
  bool refuse_unknown_tags = false;
  /// Applies `firn::link_refs`.
  bool link_refs = false;
  /// Input past either limit gives `ResourceExhausted`. An alias is as deep as its target.
  std::size_t max_bytes = std::size_t{1} << 30U;
  std::size_t max_depth = 1000;
  /// An earlier version, whose unchanged parts the result is to share. See `share_unchanged`.
  value previous = nullptr;
};

/// Reads one document, in UTF-8, UTF-16 or UTF-32; an empty text is null. An alias shares its
/// target, and a mapping shares what it merges with `<<`. A key is a string, as it was written.
///
/// Bad input gives a status that reads `<text>:line:column: cause`. So do a duplicate key, a second
/// document, and what a `value` cannot hold: `.inf`, `.nan`, a collection as a key, and an alias
/// inside its own target.
[[nodiscard]] absl::StatusOr<value> parse(std::string_view text, const options& chosen = {});

/// The same for a file, whose path then begins the message.
[[nodiscard]] absl::StatusOr<value> load(const std::filesystem::path& file,
                                         const options& chosen = {});

/// UTF-8 in block style, with members in order of key, which readers of YAML 1.1 and 1.2 read
/// alike. A large part that is in several places is written once, with an anchor, so the text is in
/// proportion to the document's memory. A link is written as its `$ref`. Bytes of a string that are
/// not UTF-8 become U+FFFD.
[[nodiscard]] std::string dump(const value& document);

}  // namespace firn::yaml

#endif  // FIRN_YAML_H_
