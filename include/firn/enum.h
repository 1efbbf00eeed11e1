/// \file
/// `FIRN_ENUM`, which lets an enum convert to and from a `value` by its names.

#ifndef FIRN_ENUM_H_
#define FIRN_ENUM_H_

#include <firn/gc/platform/compiler.h>

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>

namespace firn::detail {

template <class Enum, std::size_t Size>
  requires std::is_enum_v<Enum>
struct enumerators {
  std::string_view names;  // As they were written, with commas between.
  std::array<Enum, Size> values;
};

template <class Enum, std::size_t Size>
constexpr enumerators<Enum, Size> list_enumerators(std::string_view names,
                                                   std::array<Enum, Size> values) noexcept {
  return {names, values};
}

template <class T>
concept named_enum = std::is_enum_v<T> && requires(T any) { firn_enumerators(any); };

}  // namespace firn::detail

/// Lists the enumerators of an enum, which then refuses all other values. Write it in the enum's
/// own namespace, outside any class or function.
#define FIRN_ENUM(type, ...)                                                          \
  [[maybe_unused]] constexpr auto firn_enumerators(type /*any*/) noexcept {           \
    using enum type;                                                                  \
    return ::firn::detail::list_enumerators(#__VA_ARGS__, ::std::array{__VA_ARGS__}); \
  }                                                                                   \
  static_assert(::firn::detail::named_enum<type>, "Write FIRN_ENUM in the namespace of its enum.")

#endif  // FIRN_ENUM_H_
