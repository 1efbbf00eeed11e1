// What depends on the compiler and its run-time library, whatever the operating system.

#ifndef FIRN_GC_PLATFORM_TOOLCHAIN_H_
#define FIRN_GC_PLATFORM_TOOLCHAIN_H_

#include <cstddef>
#include <optional>
#include <string>
#include <typeinfo>

namespace firn::detail::platform {

/// A name from `typeid` as the source code spells it, or else as it is.
[[nodiscard]] std::string demangle(const char* name);

/// A base class subobject, or a whole object.
struct typed_address {
  const std::type_info* type;
  const std::byte* address;
};

/// The direct base of `object` that has this number. Nothing if there is none.
[[nodiscard]] std::optional<typed_address> direct_base(typed_address object,
                                                       unsigned number) noexcept;

/// Whether any part of the program was built with a sanitizer, even if Firn was not.
[[nodiscard]] bool has_sanitizer() noexcept;

}  // namespace firn::detail::platform

#endif  // FIRN_GC_PLATFORM_TOOLCHAIN_H_
