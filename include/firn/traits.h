/// \file
/// What a type can tell Firn about itself. Every header that needs these includes this one.

#ifndef FIRN_TRAITS_H_
#define FIRN_TRAITS_H_

#include <firn/gc/platform/compiler.h>

/// Lists the members of a class that Firn should trace and check, in any section of the class. A
/// base class is listed as `static_cast<const Base&>(*this)`.
#define FIRN_FIELDS(...)                                                                      \
  [[maybe_unused]] auto firn_announce() const ->                                              \
      typename ::firn::detail::announcement<decltype(this)>::type {}                          \
  [[maybe_unused]] static constexpr const char* firn_list() noexcept { return #__VA_ARGS__; } \
  FIRN_DETAIL_FIELDS(__VA_ARGS__)

namespace firn {

/// Specialise as `true` to promise that a `T` holds no `ref`. Firn then neither looks inside it nor
/// checks it, and `FIRN_STRICT` accepts it.
template <class T>
inline constexpr bool is_leaf = false;

/// Specialise as `true` to promise that no cycle of `ref`s runs through a mutable `T`, although its
/// fields would allow one. The cycle collector then ignores it; a broken promise only leaks.
template <class T>
inline constexpr bool assume_acyclic = false;

}  // namespace firn

#endif  // FIRN_TRAITS_H_
