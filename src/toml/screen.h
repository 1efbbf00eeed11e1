// toml++ recurses as deep as a document's tables, with no limit on those that dotted keys make. It
// also assumes some things of its input that it does not check. So it sees only screened text.

#ifndef FIRN_SRC_TOML_SCREEN_H_
#define FIRN_SRC_TOML_SCREEN_H_

#include <absl/status/statusor.h>

#include <cstddef>
#include <string>
#include <string_view>

namespace firn::detail {

// With these, toml++ fits a stack of 256 KiB.
inline constexpr std::size_t deepest_toml = 256;
inline constexpr std::size_t deepest_toml_brackets = 128;

/// Takes valid UTF-8, and gives a text with the same lines and the same meaning. The depth that it
/// checks leaves out arrays of tables, which may double it.
absl::StatusOr<std::string> screen_toml(std::string_view text, std::size_t max_depth);

[[nodiscard]] bool is_bare_key_character(char c) noexcept;

}  // namespace firn::detail

#endif  // FIRN_SRC_TOML_SCREEN_H_
