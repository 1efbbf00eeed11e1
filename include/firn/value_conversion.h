/// \file
/// Defines `value::as`, `value::get` and `to_value`. <firn/value.h> includes it.

#include <firn/value.h>  // Outside the guard: this file needs all of it, and ends it.

#ifndef FIRN_VALUE_CONVERSION_H_
#define FIRN_VALUE_CONVERSION_H_

#include <firn/src/value/value_reader.h>

namespace firn {
namespace detail {

template <named_enum T>
value name_of(T source) {
  constexpr auto all = firn_enumerators(T());
  for (std::size_t i = 0; i < all.values.size(); ++i) {
    if (all.values[i] == source) return listed_name(all.names, i);
  }
  throw_invalid_argument("firn: an enum has a value that its FIRN_ENUM does not list");
}

template <duration_like T>
value spell_duration(T length) {
  time_count count = {{}, static_cast<double>(length.count())};
  if constexpr (std::integral<typename T::rep>) {
    if (std::in_range<std::int64_t>(length.count()))
      count.exact = static_cast<std::int64_t>(length.count());
  }
  return spell_duration(count, T::period::num, T::period::den);
}

/// Of a map or a struct.
template <class T>
value object_of(const T& source) {
  value::object members;
  const auto add = [&](std::string_view key, const auto& member) {
    members = std::move(members).set(std::string(key), firn::to_value(member));
    return true;
  };
  if constexpr (keyed_by_string<T>) {
    for (const auto& [key, member] : source) add(key, member);
  } else if constexpr (keyed_by_text<T>) {
    for (const auto& [key, member] : source) add(spell_key(firn::to_value(key)), member);
  } else {
    static_assert(plain_struct<T> || listed_class<T>,
                  "Firn: to_value() converts booleans, numbers, strings, enums, optionals, "
                  "containers, and plain structs of those. Give a class FIRN_FIELDS, or specialise "
                  "firn::value_converter.");
    all_fields(source, add);
  }
  return members;
}

}  // namespace detail

template <std::default_initializable T>
absl::StatusOr<T> value::as() const {
  return detail::value_reader(*this, false).convert(*this, "", T());
}

template <std::movable T>
absl::StatusOr<T> value::as_with_defaults(T defaults) const {
  return detail::value_reader(*this, true).convert(*this, "", std::move(defaults));
}

template <std::default_initializable T>
absl::StatusOr<T> value::get(std::string_view pointer) const {
  detail::value_reader reader(*this, false);
  const value* found = reader.find(pointer);
  if (found == nullptr) return reader.error();
  return reader.convert(*found, pointer, T());
}

template <class T>
value to_value(const T& source) {
  if constexpr (requires { value_converter<T>::to(source); }) {
    return value_converter<T>::to(source);
  } else if constexpr (detail::path_like<T>) {
    return source.string();
  } else if constexpr (detail::firn_box<T>) {
    return firn::to_value(*source);
  } else if constexpr (std::convertible_to<const T&, value>) {
    return source;
  } else if constexpr (detail::named_enum<T>) {
    return detail::name_of(source);
  } else if constexpr (std::is_enum_v<T>) {
    return static_cast<detail::enum_number<T>>(source);
  } else if constexpr (detail::duration_like<T>) {
    return detail::spell_duration(source);
  } else if constexpr (detail::abseil_duration<T>) {
    return FormatDuration(source);
  } else if constexpr (detail::tuple_of_values<T>) {
    return std::apply([](const auto&... each) { return value::array{firn::to_value(each)...}; },
                      source);
  } else if constexpr (std::same_as<T, byte_size>) {
    return detail::spell_byte_size(source.bytes);
  } else if constexpr (detail::is_instance<T, std::optional> || detail::is_instance<T, frozen>) {
    return source ? firn::to_value(*source) : value();
  } else if constexpr (detail::is_instance<T, std::variant>) {
    return std::visit(
        []<class Held>(const Held& held) {
          return std::same_as<Held, std::monostate> ? value() : firn::to_value(held);
        },
        source);
  } else if constexpr (std::ranges::input_range<const T> && !detail::keyed_by_text<T>) {
    vector_builder<value> elements;
    for (const auto& each : source) elements.push_back(firn::to_value(each));
    return std::move(elements).freeze();
  } else {
    return detail::object_of(source);
  }
}

}  // namespace firn

#endif  // FIRN_VALUE_CONVERSION_H_
