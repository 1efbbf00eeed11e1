// Reads a document's file, words the errors for its limits, and finishes it once it is parsed.

#include <absl/strings/str_cat.h>
#include <firn/gc/platform/held_file.h>
#include <firn/gc/platform/system.h>
#include <firn/src/value/internals.h>
#include <firn/src/value/source_text.h>

#include <cerrno>
#include <system_error>

namespace firn::detail {

absl::StatusOr<std::string> read_text_file(const std::filesystem::path& file,
                                           std::size_t max_bytes) {
  const auto unreadable = [&](int error) {
    return absl::ErrnoToStatus(error != 0 ? error : EIO, file.string());
  };
  const auto too_large = [&] { return prefixed(file.string() + ':', larger_than(max_bytes)); };

  std::error_code unknown;
  // Some libraries would read a directory as an empty file.
  if (std::filesystem::is_directory(file, unknown)) return unreadable(EISDIR);
  if (platform::held_file::holder_of(file.string()) != platform::held_file::holder::nobody)
    return unreadable(EBUSY);
  errno = 0;
  const platform::input_file stream = platform::open_to_read(file.string());
  if (!stream) return unreadable(errno);

  // A pipe has no size, and a file may grow, so the limit holds while reading too.
  const std::uintmax_t size = std::filesystem::file_size(file, unknown);
  if (!unknown && size > max_bytes) return too_large();
  std::string text;
  text.reserve(unknown ? 0 : static_cast<std::size_t>(size));
  std::vector<char> buffer(std::size_t{64} << 10U);
  while (std::feof(stream.get()) == 0) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream.get());
    if (std::ferror(stream.get()) != 0) return unreadable(errno);
    text.append(buffer.data(), count);
    if (text.size() > max_bytes) return too_large();
  }
  return text;
}

absl::Status larger_than(std::size_t max_bytes) {
  return error_after("", absl::StrCat("larger than the limit of ", max_bytes, " bytes"),
                     absl::StatusCode::kResourceExhausted);
}

absl::Status deeper_than(std::size_t max_depth, std::string_view before) {
  return error_after(before, absl::StrCat("nested deeper than the limit of ", max_depth),
                     absl::StatusCode::kResourceExhausted);
}

absl::StatusOr<value> finish_document(const std::string& origin, absl::StatusOr<value> document,
                                      bool links, const value& previous) {
  if (!document.ok()) return prefixed(origin + ':', document.status());
  if (links) document = link_refs(*document);
  if (!document.ok()) return prefixed(origin + ": ", document.status());
  if (previous.is_null()) return document;
  return share_unchanged(previous, *document);
}

}  // namespace firn::detail
