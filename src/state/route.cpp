// Words and throws the errors of a path: a dead end, or a mutable object on the way.

#include <firn/src/state/route.h>

#include <stdexcept>

namespace firn::detail {

void dead_end::raise(const char* operation) const {
  throw std::out_of_range(std::string("firn: ") + operation + ": " +
                          (path.empty() ? "the root" : path) + ' ' + reason);
}

void throw_mutable_on_path(const header* object) {
  throw frozen_error("firn: a path passes through a mutable " + type_name(object) +
                     "; freeze it first, or change it with edit()");
}

}  // namespace firn::detail
