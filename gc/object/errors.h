// Reports misuse. Each function is out of line, to keep its callers small.

#ifndef FIRN_GC_OBJECT_ERRORS_H_
#define FIRN_GC_OBJECT_ERRORS_H_

#include <firn/errors.h>
#include <firn/gc/object/header.h>

#include <cstddef>
#include <string>

namespace firn::detail {

[[noreturn]] void throw_invalid_argument(const char* message);
[[noreturn]] void throw_out_of_range(const char* message);
[[noreturn]] void throw_bad_position(const char* operation, std::size_t position, std::size_t size);
[[noreturn]] void throw_length_error();
[[noreturn]] void throw_length_error(const char* message);
[[noreturn]] void throw_not_frozen(const header* object);

/// Writes a line to the standard error stream.
void warn(const char* message) noexcept;

/// Unless it has given this very warning before.
void warn_once(const std::string& message);

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_ERRORS_H_
