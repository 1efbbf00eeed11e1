// Sorts types by the way in which they own other values.

#ifndef FIRN_GC_DESCRIBE_SHAPE_H_
#define FIRN_GC_DESCRIBE_SHAPE_H_

#include <firn/gc/describe/access.h>
#include <firn/gc/describe/aggregate.h>
#include <firn/gc/describe/origin.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>

namespace firn::detail {

enum class shape : std::uint8_t {
  leaf,      // Nothing that we can see.
  record,    // Fields.
  sequence,  // Elements.
  adaptor,   // One container.
  columns,   // Keys in one container and values in another, as `std::flat_map`.
  optional,  // A value, or none.
  result,    // A value, or an error.
  variant,   // One of several types.
};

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

template <class T>
concept dereferences = requires(const T& maybe) {
  typename T::value_type;
  *maybe;
};

template <class T>
consteval shape library_shape() {
  if constexpr (is_instance<T, std::pair> || is_instance<T, std::tuple>) {
    return shape::record;
  } else if constexpr (requires(const T& map) { map.keys().begin(), map.values().begin(); }) {
    return shape::columns;
  } else if constexpr (allocating_container<T> || bare_container<T> || valarray_like<T>) {
    return shape::sequence;
  } else if constexpr (requires(T& adaptor) {
                         typename T::container_type;
                         adaptor.pop();
                       }) {
    return shape::adaptor;
  } else if constexpr (dereferences<T> && (requires(const T& either) { either.ok(), either.status(); } ||
                                           requires(const T& either) { either.has_value(), either.error(); })) {
    return shape::result;
  } else if constexpr (dereferences<T> && requires(const T& maybe) { maybe.has_value(); }) {
    return shape::optional;
  } else if constexpr (is_instance<T, std::unique_ptr>) {
    return requires(const T& pointer) { *pointer; } ? shape::optional : shape::leaf;
  } else if constexpr (requires(const T& one_of) { one_of.valueless_by_exception(); }) {
    return shape::variant;
  } else {
    return shape::leaf;
  }
}

/// A struct whose fields Firn has to find by itself.
template <class T>
concept unlisted_aggregate =
    std::is_class_v<T> && std::is_aggregate_v<T> && !std::is_empty_v<T> && !is_fixed_array<T> &&
    !is_leaf<T> && !lists_fields<T> && !from_known_library<T>;

template <class T>
consteval shape shape_of() {
  if constexpr (is_fixed_array<T>) {
    return shape::sequence;
  } else if constexpr (!std::is_class_v<T> || std::is_empty_v<T> || is_leaf<T>) {
    return shape::leaf;
  } else if constexpr (lists_fields<T>) {
    return shape::record;
  } else if constexpr (from_known_library<T>) {
    return library_shape<T>();
  } else if constexpr (unlisted_aggregate<T>) {
    return layout_of<T>.in_the_way == obstacle::none ? shape::record : shape::leaf;
  } else {
    return shape::leaf;
  }
}

template <class T, shape = shape_of<T>()>
struct parts {
  using types = type_list<>;
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_SHAPE_H_
