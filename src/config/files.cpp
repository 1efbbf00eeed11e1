// Reads a config's files. A failure names the file as it was given, and not by its absolute path.

#include <absl/strings/str_cat.h>
#include <absl/strings/strip.h>
#include <firn/src/config/files.h>
#include <firn/src/value/source_text.h>

namespace firn::detail {

bool config_file::is_blank() const {
  using namespace std::string_view_literals;
  // Spaces and byte-order marks, in any encoding.
  return bytes && bytes->find_first_not_of(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv) == std::string::npos;
}

config_files read_again(config_files files) {
  constexpr std::size_t largest = std::size_t{1} << 30U;
  for (config_file& file : files) {
    std::error_code unknown;
    if (file.bytes && std::filesystem::is_other(file.absolute, unknown)) continue;
    absl::StatusOr<std::string> bytes = read_text_file(file.absolute, largest);
    const absl::string_view cause =
        absl::StripPrefix(bytes.status().message(), file.absolute.string());
    file.failure = {bytes.status().code(), absl::StrCat(file.given.string(), cause)};
    file.bytes = bytes.ok() ? std::make_shared<const std::string>(*std::move(bytes)) : nullptr;
  }
  return files;
}

}  // namespace firn::detail
