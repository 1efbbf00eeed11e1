// The formats that were built, by the ending of a file's name.

#ifndef FIRN_SRC_CONFIG_FORMATS_H_
#define FIRN_SRC_CONFIG_FORMATS_H_

#include <firn/value.h>

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace firn::detail {

struct text_format {
  /// An error begins with ":line:column".
  absl::StatusOr<value> (*parse)(std::string_view bytes);
  std::vector<std::size_t> (*lines)(std::string_view bytes, std::span<const std::string> pointers);
};

[[nodiscard]] absl::StatusOr<text_format> format_of(const std::filesystem::path& file);

/// The format in which a variable gives an array or an object.
[[nodiscard]] absl::StatusOr<text_format> inline_format();

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_FORMATS_H_
