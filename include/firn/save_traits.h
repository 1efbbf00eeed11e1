/// \file
/// What a type can say about how it is saved, and the limits on loading. <firn/save.h> includes it.

#ifndef FIRN_SAVE_TRAITS_H_
#define FIRN_SAVE_TRAITS_H_

#include <firn/gc/platform/compiler.h>

#include <array>
#include <cstddef>
#include <string_view>

namespace firn {

/// Specialise this to save a type of your own as one that Firn can save:
///
///     static Saved to(const T&);
///     static T from(Saved);  // or absl::StatusOr<T>, to refuse a value
template <class T>
struct save_converter {};

/// Specialise as `true` to leave out every field of type `T`, such as a cache or a mutex. After a
/// load the field has its default value.
template <class T>
inline constexpr bool is_transient = false;

/// An old name of a field, and its present one. See `renamed_fields`.
struct field_rename {
  std::string_view from;
  std::string_view to;
};

/// Specialise this, as any array of `field_rename`, for the struct that has the fields, so that
/// older files still give them their values. For a `std::variant`, the names are those of its
/// alternatives' structs.
template <class T>
inline constexpr std::array<field_rename, 0> renamed_fields = {};

/// A file that asks for more is refused.
struct load_limits {
  /// Of the file; or, in a store, of one version.
  std::size_t bytes = std::size_t{4} << 30U;
  /// An estimate of what the value takes, and of the work space while it loads.
  std::size_t memory = std::size_t{16} << 30U;
};

}  // namespace firn

#endif  // FIRN_SAVE_TRAITS_H_
