#include <firn/gc/errors.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace firn::detail {

void throw_invalid_argument(const char* message) { throw std::invalid_argument(message); }

void fatal(const char* message) noexcept {
  static_cast<void>(std::fprintf(stderr, "firn: %s\n", message));
  std::abort();
}

}  // namespace firn::detail
