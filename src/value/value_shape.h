// What a type is in a `value`: its shape, unless it has a `value_converter`. Any other range is an
// array or an object too. <firn/value.h> includes it, after the class.

#ifndef FIRN_SRC_VALUE_VALUE_SHAPE_H_
#define FIRN_SRC_VALUE_VALUE_SHAPE_H_

#include <firn/src/value/conversion.h>

#include <ranges>
#include <type_traits>
#include <utility>

template <std::same_as<firn::byte_size> T>
struct firn::value_converter<T> {
  static absl::StatusOr<T> from(const value& size) { return detail::parse_byte_size(size); }
  static value to(T size) { return detail::spell_byte_size(size.bytes); }
};

namespace firn::detail {

template <class T>
concept maps_keys = !std::is_void_v<typename T::mapped_type>;

/// `Converts` says whether it has a converter for the direction in question.
template <class T, bool Converts = requires(const value& any) { value_converter<T>::from(any); }>
consteval shape value_shape() {
  if constexpr (Converts) {
    return shape::custom;
  } else {
    constexpr shape kind = shape_of<T>();
    if constexpr (kind == shape::box || is_instance<T, frozen>) return shape::optional;
    if constexpr (kind == shape::text)
      return std::is_same_v<typename T::value_type, char> ? kind : shape::opaque;
    if (char_array<T>) return shape::text;
    if (kind == shape::scalar && (character<T> || !std::is_arithmetic_v<T>)) return shape::opaque;
    if (described<T> || kind == shape::converted || kind == shape::optional) return kind;
    if (std::ranges::input_range<const T>) return maps_keys<T> ? shape::map : shape::sequence;
    return kind < shape::result || kind == shape::value ? kind : shape::opaque;
  }
}

template <class T>
struct elements_in : std::type_identity<typename parts<T, shape::sequence>::element> {};

/// Those of a map have keys that can be written.
template <class T>
  requires(value_shape<T, false>() == shape::map)
struct elements_in<T>
    : std::type_identity<
          std::pair<typename parts<T, shape::map>::key, typename parts<T, shape::map>::mapped>> {};

template <class T>
using element_of = typename elements_in<T>::type;

/// A map with such keys is an object. Any other is an array of pairs.
template <class Key>
consteval bool is_named_by_text() {
  if constexpr (shaped<Key, shape::converted>) {
    return !duration_like<Key> && !own<Key, shape::converted> &&
           is_named_by_text<typename parts<Key>::image>();
  } else {
    return integer<Key> || std::is_enum_v<Key> || value_shape<Key, false>() == shape::text;
  }
}

template <class T>
concept keyed_by_text =
    value_shape<T, false>() == shape::map && is_named_by_text<typename element_of<T>::first_type>();

/// A map that has no key twice.
template <class T>
concept unique_map = with_unique_keys<T> || !from_known_library<T>;

/// An integer type that holds every value of an enum, even one that is based on `char`.
template <class Enum>
using enum_number =
    typename std::conditional_t<std::is_signed_v<std::underlying_type_t<Enum>>,
                                std::make_signed<Enum>, std::make_unsigned<Enum>>::type;

/// Whether it is sure to compile in both directions. `Open` are the types further out.
template <class T, class... Open>
consteval bool converts_both_ways() {
  constexpr shape kind = value_shape<T>();
  [[maybe_unused]] constexpr auto all_do = []<class... Parts>(type_list<Parts...>) consteval {
    return (converts_both_ways<std::remove_cvref_t<Parts>, T, Open...>() && ...);
  };
  if constexpr ((std::is_same_v<T, Open> || ...)) {
    return true;
  } else if constexpr (kind == shape::opaque ||
                       (!std::is_array_v<T> && !(std::is_base_of_v<T, Open> || ...) &&
                        !(std::movable<T> &&
                          (std::default_initializable<T> || kind == shape::converted)))) {
    return false;
  } else if constexpr (kind == shape::custom) {
    return requires(const T& any) { value_converter<T>::to(any); };
  } else if constexpr (kind == shape::converted) {
    return all_do(type_list<typename parts<T>::image>());
  } else if constexpr (kind == shape::optional) {
    if constexpr (open_class<typename parts<T>::held>) {
      return is_instance<T, frozen>;
    } else {
      return all_do(type_list<typename parts<T>::held>());
    }
  } else if constexpr (kind == shape::sequence || kind == shape::map) {
    if constexpr (container<T> || firn_container<T>) return all_do(type_list<element_of<T>>());
    return false;
  } else if constexpr (kind == shape::record) {
    return (!pack_of<T, 0>::has_copies || reachable<T>) && all_do(typename parts<T>::types());
  } else if constexpr (kind == shape::variant) {
    return all_do(typename parts<T>::types());
  } else {
    return true;
  }
}

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_VALUE_SHAPE_H_
