// What the formats share on the way from a file to a document. An error reads `line:column: cause`
// until `finish_document` puts the name of the input before it.

#ifndef FIRN_SRC_VALUE_SOURCE_TEXT_H_
#define FIRN_SRC_VALUE_SOURCE_TEXT_H_

#include <absl/status/statusor.h>
#include <firn/value.h>

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace firn::detail {

/// The bytes of a file or a pipe. An error begins with the path: `NotFound` if there is no such
/// file, and `ResourceExhausted` if it has more than `max_bytes`.
absl::StatusOr<std::string> read_text_file(const std::filesystem::path& file,
                                           std::size_t max_bytes);

/// An error at the end of the UTF-8 text `before`.
absl::Status error_after(std::string_view before, std::string_view cause,
                         absl::StatusCode code = absl::StatusCode::kInvalidArgument);

absl::Status larger_than(std::size_t max_bytes);
absl::Status deeper_than(std::size_t max_depth, std::string_view before);
absl::Status not_utf8_at(std::string_view text, std::size_t offset);

void append_utf8(std::string& text, char32_t code);

/// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Does not check UTF-8.
absl::StatusOr<std::string> to_utf8(std::string_view bytes);

/// Whether `to_utf8` takes these bytes to be UTF-8 already.
[[nodiscard]] bool is_read_as_utf8(std::string_view bytes);

/// As `to_utf8`, but it checks the size and the UTF-8, and refuses the control characters that
/// neither YAML nor TOML has.
absl::StatusOr<std::string> to_checked_utf8(std::string_view bytes, std::size_t max_bytes);

/// With LF in the place of each CRLF and each CR.
std::string with_line_feeds(std::string text);

/// Applies the options `link_refs` and `previous`, and begins any error with `origin`.
absl::StatusOr<value> finish_document(const std::string& origin, absl::StatusOr<value> document,
                                      bool links, const value& previous);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_SOURCE_TEXT_H_
