/// \file
/// Defines `value::as`, `value::get` and `to_value`. <firn/value.h> includes it.

#include <firn/value.h>  // Outside the guard: this file needs all of it, and ends it.

#ifndef FIRN_VALUE_CONVERSION_H_
#define FIRN_VALUE_CONVERSION_H_

#include <firn/describe.h>
#include <firn/src/value/value_reader.h>

namespace firn {
namespace detail {

template <class T>
value array_of(const T& all) {
  vector_builder<value> elements;
  for (const auto& each : all) elements.push_back(firn::to_value(each));
  return std::move(elements).freeze();
}

/// Of a record, or of a map that is `keyed_by_text`.
template <class T>
value object_of(const T& source) {
  value::object members;
  const auto add = [&](std::string key, const auto& member) {
    members = std::move(members).set(std::move(key), firn::to_value(member));
  };
  if constexpr (keyed_by_text<T>) {
    for (const auto& [key, member] : source) {
      if constexpr (std::is_same_v<typename element_of<T>::first_type, std::string>) {
        add(key, member);
      } else {
        add(spell_key(firn::to_value(key)), member);
      }
    }
    if (members.size() != static_cast<std::size_t>(std::ranges::distance(source))) {
      if (!unique_map<T>) return array_of(source);
      throw_invalid_argument("firn: to_value() met a map with two keys that are written alike");
    }
  } else {
    if constexpr (listed_record<T>) {
      if (is_exactly(source) && coverage_of(source) < coverage::doubtful)
        warn_of_unlisted_members(token_of<T>());
    }
    each_member(source, [&, name = names_of<T>().begin()](const auto& member, auto /*id*/) mutable {
      add(*name++, member);
    });
  }
  return members;
}

template <class T>
value holder_as_value(const T& holder) {
  using held = typename parts<T>::held;
  const held* inside = parts<T>::find(holder);
  if (inside == nullptr) return {};
  if constexpr (is_instance<T, frozen> || open_class<held>) {
    whole_object whole = whole_of(*inside);
    if constexpr (is_instance<T, frozen>) whole = whole_behind(holder);
    if (std::optional<value> all = whole ? whole_as_value(whole) : std::nullopt)
      return *std::move(all);
  }
  if constexpr (open_class<held> && value_shape<held>() == shape::opaque &&
                !requires { value_converter<held>::to(*inside); }) {
    throw_invalid_argument(
        "firn: to_value() met an object whose class does not convert to a value");
  } else {
    return firn::to_value(*inside);
  }
}

/// `FIRN_CLASS` must compile for a class that has no value too.
template <class T>
  requires(value_shape<T>() == shape::record && converts_both_ways<T>())
[[FIRN_DETAIL_PER_MODULE]] void serve(class_code& code, service_tag<service::values> /*feature*/,
                                      firn_detail_tag<T> /*type*/) {
  static constexpr value_code own = {
      [](const std::byte* whole) { return firn::to_value(object_at<T>(whole)); },
      read_object<T, void>};
  code.values = &own;
}

}  // namespace detail

template <std::default_initializable T>
absl::StatusOr<T> value::as() const {
  detail::conversion state(*this, false);
  return detail::convert(state, *this, "", T());
}

template <std::movable T>
absl::StatusOr<T> value::as_with_defaults(T defaults) const {
  detail::conversion state(*this, true);
  return detail::convert(state, *this, "", std::move(defaults));
}

template <std::default_initializable T>
absl::StatusOr<T> value::get(std::string_view pointer) const {
  detail::conversion state(*this, false);
  const value* found = state.find(pointer);
  if (found == nullptr) return state.error();
  return detail::convert(state, *found, pointer, T());
}

template <class T>
value to_value(const T& source) {
  using detail::shape;
  constexpr bool is_custom = requires { value_converter<T>::to(source); };
  constexpr shape kind = detail::value_shape<T, is_custom>();
  if constexpr (kind == shape::custom) {
    return value_converter<T>::to(source);
  } else if constexpr (detail::wide_integer<T>) {
    const std::string digits = detail::parts<T>::image_of(source);
    return detail::value_access::long_integer(digits).value_or(detail::as_number(digits));
  } else if constexpr (kind == shape::converted) {
    return firn::to_value(detail::parts<T>::image_of(source));
  } else if constexpr (kind == shape::optional) {
    return detail::holder_as_value(source);
  } else if constexpr (kind == shape::text) {
    const std::string_view text(std::data(source), std::size(source));
    return std::is_array_v<T> ? text.substr(0, text.find('\0')) : text;
  } else if constexpr (std::convertible_to<const T&, value> && !detail::described<T>) {
    return source;
  } else if constexpr (detail::named_enum<T>) {
    const std::string_view name = detail::enumerator_name(source);
    if (name.empty())
      detail::throw_invalid_argument("firn: an enum has a value that its FIRN_ENUM does not list");
    return name;
  } else if constexpr (kind == shape::enumeration) {
    return static_cast<detail::enum_number<T>>(source);
  } else if constexpr (detail::tuple_like<T>) {
    return std::apply([](const auto&... each) { return value::array{firn::to_value(each)...}; },
                      source);
  } else if constexpr (kind == shape::variant) {
    value held;
    detail::parts<T>::each(source, [&]<class Held>(const Held& inside) {
      if constexpr (!detail::blank<Held>) held = firn::to_value(inside);
    });
    return held;
  } else if constexpr (kind == shape::record || detail::keyed_by_text<T>) {
    return detail::object_of(source);
  } else if constexpr (kind == shape::sequence || kind == shape::map) {
    return detail::array_of(detail::parts<T, shape::sequence>::items(source));
  } else {
    static_assert(sizeof(T) == 0,
                  "Firn: to_value() converts booleans, numbers, strings, enums, optionals, "
                  "containers, and plain structs of those. Give a class FIRN_FIELDS, or specialise "
                  "firn::describe or firn::value_converter.");
    return {};
  }
}

}  // namespace firn

#endif  // FIRN_VALUE_CONVERSION_H_
