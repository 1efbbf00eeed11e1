/// \file
/// What a type can tell Firn about itself. Every header that needs these includes this one.

#ifndef FIRN_TRAITS_H_
#define FIRN_TRAITS_H_

#include <firn/gc/describe/lists.h>

/// Lists the members of a class, in any section of the class. A base class is listed as
/// `static_cast<const Base&>(*this)`.
#define FIRN_FIELDS(...)                                                                      \
  [[maybe_unused]] auto firn_announce() const ->                                              \
      typename ::firn::detail::announcement<decltype(this)>::type {}                          \
  [[maybe_unused]] static constexpr const char* firn_list() noexcept { return #__VA_ARGS__; } \
  auto firn_fields() const noexcept {                                                         \
    return [&](auto firn_probe) FIRN_DETAIL_ANY_ALIGNMENT { FIRN_DETAIL_TIE(__VA_ARGS__); };  \
  }                                                                                           \
  friend struct ::firn::detail::access

/// Lists the public members of a class that you cannot edit. Write it at global scope, before Firn
/// is used with the class. For a template, put `template <...>` before it; and if the type has a
/// comma in it, put that in parentheses:
///
///     FIRN_DESCRIBE(vendor::pose, x, y, target);
///     template <class K, class V> FIRN_DESCRIBE((vendor::entry<K, V>), key, value);
#define FIRN_DESCRIBE(type, ...) FIRN_DETAIL_DESCRIBE(type, __VA_ARGS__)

namespace firn {

/// Specialise this to say what a type is, for every feature. Either it stands for another type:
///
///     static Other to(const T&);
///     static T from(Other);  // or absl::StatusOr<T>, to refuse a value
///
/// or the specialisation derives from one of the three classes below. If `T` holds a `ref`, then
/// `to` must return a reference to the member that has it, or a `std::tie` of members.
///
/// With or without those, it may say when two values are equal. Firn then never calls `==`.
/// A key then needs a hash that agrees.
///
///     static bool equal(const T&, const T&);
///     static std::size_t hash(const T&);
template <class T>
struct describe {};

/// Owns the elements that it iterates over, has no other state, and is built from two iterators.
struct describe_sequence {};

/// The same for pairs of a key and a value. It has `find` too, and no key twice.
struct describe_map {};

/// Owns one value or none. It converts to `bool`, has `*`, is built from a value, and by default is
/// empty.
struct describe_optional {};

/// Specialise as `true` to make a struct a key of maps, sets and tables. It is then hashed and
/// compared by its fields, as are the structs in it that have no hash of their own.
template <class T>
inline constexpr bool hash_by_fields = false;

/// Specialise as `true` to promise that a `T` holds no `ref`. Tracing then neither looks inside it
/// nor checks it, and `FIRN_STRICT` accepts it.
template <class T>
inline constexpr bool is_leaf = false;

/// Specialise as `true` to promise that no cycle of `ref`s runs through a mutable `T`, although its
/// fields would allow one. The cycle collector then ignores it; a broken promise only leaks.
template <class T>
inline constexpr bool assume_acyclic = false;

}  // namespace firn

#endif  // FIRN_TRAITS_H_
