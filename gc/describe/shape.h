// The one place that decides what a type is. Every feature switches on `shape_of<T>()`, and finds
// what is inside through `parts<T>`.

#ifndef FIRN_GC_DESCRIBE_SHAPE_H_
#define FIRN_GC_DESCRIBE_SHAPE_H_

#include <firn/gc/describe/access.h>
#include <firn/gc/describe/aggregate.h>
#include <firn/gc/describe/origin.h>
#include <firn/gc/describe/standard.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>

namespace firn::detail {

enum class shape : std::uint8_t {
  opaque,  // Nothing that we can see.
  scalar,
  enumeration,
  text,
  record,     // Fields.
  sequence,   // Elements, also of a set.
  map,        // Pairs of a key and a value.
  optional,   // A value, or none.
  variant,    // One of several types.
  result,     // A value, or an error.
  converted,  // It stands for a value of another type, its *image*.
  custom,     // Only within one feature: it has a converter for that feature.

  // Firn's own. A builder has the shape of its collection.
  handle,
  box,
  vector,
  keyed,
  trailer,
  digraph,
  sealed,  // A collection that only its own members open.
  value,
};

/// Specialised beside each of Firn's types. A class derived from one is not that type.
template <class T>
inline constexpr shape own_shape = shape::opaque;

template <class T, shape Wanted>
concept own = own_shape<std::remove_cv_t<T>> == Wanted;

/// It has `identical_to`.
template <class T>
concept own_collection = own_shape<T> >= shape::box;

template <class T>
inline constexpr bool is_fixed_array = std::is_array_v<T>;
template <class T, std::size_t N>
inline constexpr bool is_fixed_array<std::array<T, N>> = true;

template <class T>
concept iterable = requires(const T& all) {
  typename T::value_type;
  all.begin() != all.end();
};

template <class T>
concept allocating_container = iterable<T> && requires { typename T::allocator_type; };

/// A view cannot be cleared.
template <class T>
concept bare_container = iterable<T> && requires(T& all) { all.clear(); };

template <class T>
concept valarray_like = requires(const T& all) {
  typename T::value_type;
  all.cshift(0);
};

/// Keys in one container and values in another, as `std::flat_map`.
template <class T>
concept has_columns = requires { typename T::mapped_container_type; };

/// It is a text in a `value`, and so one value everywhere.
template <class T>
concept char_array = std::is_array_v<T> && std::is_same_v<std::remove_extent_t<T>, char>;

template <class T>
concept dereferences = requires(const T& maybe) {
  typename T::value_type;
  *maybe;
};

template <class T>
concept tuple_like = is_instance<T, std::pair> || is_instance<T, std::tuple>;

/// Such a class needs no list of fields.
template <class T>
concept without_data =
    std::is_empty_v<T> || (std::is_polymorphic_v<T> && sizeof(T) == sizeof(std::uintptr_t));

template <class T>
concept described_image = requires(const T& value) { firn::describe<T>::to(value); };

template <class T>
concept described_equality = requires(const T& value) { firn::describe<T>::equal(value, value); };

template <class T>
concept standard_image = requires { &standard_description<T>::to; };

/// What the user has said, from outside the type.
template <class T>
consteval shape described_shape() {
  static_assert(
      described_image<T> || !requires { &firn::describe<T>::to; },
      "Firn: describe<T>::to must be static, and take a const T&.");
  static_assert(
      !(std::is_base_of_v<describe_sequence, firn::describe<T>> ||
        std::is_base_of_v<describe_map, firn::describe<T>>) ||
          requires(const T& all) { all.begin() != all.end(); },
      "Firn: describe_sequence and describe_map need begin() and end(). Write to() and from() "
      "instead.");
  if constexpr (described_image<T>) return shape::converted;
  if (std::is_base_of_v<describe_sequence, firn::describe<T>>) return shape::sequence;
  if (std::is_base_of_v<describe_map, firn::describe<T>>) return shape::map;
  if (std::is_base_of_v<describe_optional, firn::describe<T>>) return shape::optional;
  return described_members<T> ? shape::record : shape::opaque;
}

template <class T>
concept described = described_shape<T>() != shape::opaque;

/// A record whose fields are those of a list, which may leave some out.
template <class T>
concept listed_record = described_members<T> || (lists_fields<T> && !described<T>);

template <class T>
consteval shape library_shape() {
  if constexpr (tuple_like<T> || std::is_empty_v<T>) {
    return shape::record;
  } else if constexpr (standard_image<T>) {
    return shape::converted;
  } else if constexpr (allocating_container<T> || bare_container<T> || valarray_like<T> ||
                       has_columns<T>) {
    if (requires { typename T::traits_type; }) return shape::text;
    return requires { typename T::mapped_type; } ? shape::map : shape::sequence;
  } else if constexpr (dereferences<T> && (requires(const T& either) { either.ok(), either.status(); } ||
                                           requires(const T& either) { either.has_value(), either.error(); })) {
    return shape::result;
  } else if constexpr (dereferences<T> && requires(const T& maybe) { maybe.has_value(); }) {
    return shape::optional;
  } else if constexpr (is_instance<T, std::unique_ptr>) {
    return requires(const T& pointer) { *pointer; } ? shape::optional : shape::opaque;
  } else if constexpr (requires(const T& one_of) { one_of.valueless_by_exception(); }) {
    return shape::variant;
  } else if constexpr (requires(const T& one_of) { one_of.which(); }) {
    // One from `make_recursive_variant` has placeholders for arguments.
    return spelling<T>.starts_with("boost::variant<boost::detail::") ? shape::opaque
                                                                     : shape::variant;
  } else {
    return shape::opaque;
  }
}

/// A struct whose fields Firn has to find by itself.
template <class T>
concept unlisted_aggregate =
    std::is_class_v<T> && std::is_aggregate_v<T> && !std::is_empty_v<T> && !is_fixed_array<T> &&
    !lists_fields<T> && !from_known_library<T> && !described<T>;

template <class Qualified, class T = std::remove_cv_t<Qualified>>
consteval shape shape_of() {
  if constexpr (own_shape<T> != shape::opaque) {
    return own_shape<T>;
  } else if constexpr (described<T>) {
    return described_shape<T>();
  } else if constexpr (is_fixed_array<T>) {
    return shape::sequence;
  } else if constexpr (!std::is_class_v<T>) {
    if (wide_integer<T>) return shape::converted;
    return std::is_enum_v<T>     ? shape::enumeration
           : std::is_scalar_v<T> ? shape::scalar
                                 : shape::opaque;
  } else if constexpr (lists_fields<T>) {
    return names_fields<T> ? shape::record : shape::opaque;
  } else if constexpr (from_known_library<T>) {
    return library_shape<T>();
  } else if constexpr (without_data<T>) {
    return shape::record;
  } else if constexpr (unlisted_aggregate<T>) {
    return layout_of<T>.in_the_way == obstacle::none ? shape::record : shape::opaque;
  } else {
    return standard_image<T> ? shape::converted : shape::opaque;
  }
}

template <class T, shape Wanted>
concept shaped = shape_of<T>() == Wanted;

template <class T, shape = shape_of<T>()>
struct parts {
  using types = type_list<>;
  static void each(const T& /*value*/, auto&& /*f*/) {}
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_SHAPE_H_
