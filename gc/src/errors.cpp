#include <firn/gc/errors.h>
#include <firn/gc/object.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace firn::detail {

void throw_invalid_argument(const char* message) { throw std::invalid_argument(message); }

void fatal(const char* message) noexcept {
  static_cast<void>(std::fprintf(stderr, "firn: %s\n", message));
  std::abort();
}

void refuse_edit(const header* object) {
  if (object == nullptr) throw_invalid_argument("firn: edit() on a null handle");
  throw frozen_error("firn: edit() on a frozen " + type_name(object) +
                     "; thaw() gives a mutable copy");
}

}  // namespace firn::detail
