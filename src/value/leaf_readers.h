// Reads what `value_reader` does not go into: numbers, enums, texts, and objects of registered
// classes. Each function returns false after a failure.

#ifndef FIRN_SRC_VALUE_LEAF_READERS_H_
#define FIRN_SRC_VALUE_LEAF_READERS_H_

#include <firn/freeze.h>
#include <firn/src/value/value_shape.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

namespace firn::detail {

template <integer T>
bool read_simple(conversion& state, const value& from, const value_path& path, T& to) {
  const auto take = [&](auto number) {
    if (number && std::in_range<T>(*number)) to = static_cast<T>(*number);
    return number && std::in_range<T>(*number);
  };
  return take(exact_signed(from)) || take(exact_unsigned(from)) ||
         state.fail(path, from,
                    "an integer from " + std::to_string(std::numeric_limits<T>::min()) + " to " +
                        std::to_string(std::numeric_limits<T>::max()));
}

template <std::floating_point T>
bool read_simple(conversion& state, const value& from, const value_path& path, T& to) {
  if (!from.is_number()) return state.fail(path, from, "a number");
  constexpr double rounds_to_infinity = 0x1.ffffffp127;
  const double number = nearest_double(from);
  if (std::same_as<T, float> && std::abs(number) >= rounds_to_infinity)
    return state.fail(path, from, "a float");
  to = static_cast<T>(number);
  if (value(to) != from) ++state.flawed.roundings;
  return true;
}

inline bool read_simple(conversion& state, const value& from, const value_path& path, bool& to) {
  if (!from.is_bool()) return state.fail(path, from, "a boolean");
  to = is_true(from);
  return true;
}

template <shaped<shape::enumeration> T>
bool read_simple(conversion& state, const value& from, const value_path& path, T& to) {
  if constexpr (named_enum<T>) {
    constexpr auto all = firn_enumerators(T());
    for (std::size_t i = 0; i < all.values.size(); ++i) {
      if (from.is_string()
              ? from.text() != listed_name(all.names, i)
              : value_access::resolved(from) != static_cast<enum_number<T>>(all.values[i]))
        continue;
      to = all.values[i];
      return true;
    }
    return state.fail_for_enum(path, from, all.names);
  } else {
    enum_number<T> number{};
    if (!read_simple(state, from, path, number)) return false;
    to = static_cast<T>(number);
    return true;
  }
}

template <class T>
  requires(value_shape<T>() == shape::text)
bool read_simple(conversion& state, const value& from, const value_path& path, T& to) {
  if (!from.is_string()) return state.fail(path, from, "a string");
  const std::string_view text = from.text();
  if constexpr (std::is_array_v<T>) {
    if (text.size() > sizeof(T))
      return state.refuse(path, "has more than " + std::to_string(sizeof(T)) + " bytes");
    std::fill(std::copy(text.begin(), text.end(), to), std::end(to), '\0');
  } else {
    to.assign(text.data(), text.size());
  }
  return true;
}

/// What a `Key` is to be read from.
template <class Key>
value key_as(std::string_view name) {
  if constexpr (shaped<Key, shape::converted>) {
    return key_as<typename parts<Key>::image>(name);
  } else {
    return std::is_class_v<Key> ? value(name) : as_number(name);
  }
}

/// Whether `from` is meant for a class that derives from `Base`.
template <class Base>
bool is_derived(const value& from, const whole_object& defaults) noexcept {
  const value* name = from.find("$class");
  if (name == nullptr) return defaults && defaults.find(service::values) != nullptr;
  return open_class<Base> || find_class_named(name->text(), service::values) != nullptr;
}

template <class Base>
bool read_derived(conversion& state, const value& from, const value_path& path,
                  const whole_object& defaults, service wanted, frozen<Base>& to) {
  if (!from.is_object()) return state.fail(path, from, "an object");
  const value_path name_path = {&path, "$class", {}};
  const value* name = from.find("$class");
  const class_code* code = state.class_named(
      name != nullptr ? *name : defaults.find(service::values)->name, name_path, wanted);
  if (code == nullptr) return false;
  const std::byte* start = defaults && defaults.is(*code) ? defaults.address : nullptr;
  const node_ptr made =
      node_ptr::adopt((wanted == service::values ? code->values : code->settings)
                          ->read(state, from.members().erase("$class"), path, start));
  if (made.target() == nullptr) return false;
  const std::byte* base = find_base<Base>(*code, made.target()->template payload<std::byte>());
  if (base == nullptr)
    return state.refuse(
        name_path, "names no class that derives from " + readable_name(token_of<Base>().name()));
  note_seen_as_base<Base>(made.target());
  retain(made.target());
  to = freeze(adopt<ref<Base>>(handle_tag::aim(made.target(), base)));
  return true;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_LEAF_READERS_H_
