// Builds the messages of misuse. This file has exceptions even if the program's own code has none.

#include <firn/gc/object/errors.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/spin_lock.h>

#include <cstdio>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string>

namespace firn::detail {

void throw_invalid_argument(const char* message) { throw std::invalid_argument(message); }

void throw_out_of_range(const char* message) { throw std::out_of_range(message); }

void throw_bad_position(const char* operation, std::size_t position, std::size_t size) {
  throw std::out_of_range(std::string("firn: ") + operation + " got position " +
                          std::to_string(position) + ", where the limit is " +
                          std::to_string(size));
}

void throw_length_error() { throw std::length_error("firn: the result would exceed max_size()"); }

void throw_length_error(const char* message) { throw std::length_error(message); }

void throw_not_frozen(const header* object) {
  throw frozen_error("firn: a frozen collection cannot hold a mutable " + type_name(object) +
                     "; freeze it first, or use a builder");
}

void warn_once(const std::string& message) {
  static constinit spin_lock mutex;
  const std::lock_guard lock(mutex);
  static auto* const given = new std::set<std::string>;  // Never destroyed.
  if (given->insert(message).second) warn(message.c_str());
}

void warn(const char* message) noexcept {
  static_cast<void>(std::fprintf(stderr, "firn: warning: %s\n", message));
}

}  // namespace firn::detail
