// Ends the program with a message, where nothing can be thrown.

#include <firn/gc/platform/compiler.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace firn::detail {

void fatal(const char* message) noexcept {
  const char* prefix = std::string_view(message).starts_with("firn") ? "" : "firn: ";
  static_cast<void>(std::fprintf(stderr, "%s%s\n", prefix, message));
  std::abort();
}

}  // namespace firn::detail
