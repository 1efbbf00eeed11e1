#include "input.h"

#include <absl/status/status.h>
#include <absl/strings/str_cat.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

namespace demo {
namespace {

absl::Status system_error(const std::string& origin) {
  const std::error_code error(errno, std::generic_category());
  return {absl::ErrnoToStatusCode(error.value()), absl::StrCat(origin, ": ", error.message())};
}

absl::StatusOr<input> read_stream(std::FILE* stream, const std::string& origin) {
  input result{origin, {}};
  std::array<char, 16384> buffer{};
  while (std::feof(stream) == 0) {
    const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), stream);
    if (std::ferror(stream) != 0) return system_error(origin);
    result.text.append(buffer.data(), size);
  }
  return result;
}

}  // namespace

absl::StatusOr<input> read_file(const std::string& path) {
  if (path == "-") return read_stream(stdin, "standard input");
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (!file) return system_error(path);
  return read_stream(file.get(), path);
}

input installed_packages_or_sample() {
  std::FILE* pipe = popen("dpkg-query --status 2>/dev/null", "r");
  if (pipe == nullptr) return sample();
  auto installed = read_stream(pipe, "dpkg-query --status");
  const bool succeeded = pclose(pipe) == 0 && installed.ok() && !installed->text.empty();
  return succeeded ? *std::move(installed) : sample();
}

input sample() {
  return {"the built-in sample", R"(Package: sketchpad
Depends: libcanvas2 (>= 2.1), sketchpad-brushes,
 fonts-plain | fonts-fancy
Recommends: sketchpad-manual
Description: drawing program
 Folded lines, like this one, continue the field above.

Package: sketchpad-brushes
Depends: libbase1

Package: sketchpad-manual
Recommends: sketchpad

Package: libcanvas2
Depends: libglyph0, libbase1 (>= 1.4)

Package: libglyph0
Depends: libshaper1, libbase1

Package: libshaper1
Depends: libcanvas2

Package: fonts-plain

Package: libbase1
Depends: libunwinder1

Package: libunwinder1
Pre-Depends: libbase1

Package: postbox
Depends: libwire3, scriptlang:any, mail-transport

Package: libwire3
Depends: libbase1

Package: scriptlang
Depends: libbase1, libwire3
)"};
}

}  // namespace demo
