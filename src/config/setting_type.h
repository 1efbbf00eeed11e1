// What the type of a config says about its settings: enough to merge layers, and to find and read
// the setting that a variable names.

#ifndef FIRN_SRC_CONFIG_SETTING_TYPE_H_
#define FIRN_SRC_CONFIG_SETTING_TYPE_H_

#include <firn/value.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace firn::detail {

struct setting_type;

/// A function, since a type may contain itself.
using setting_describer = setting_type (*)();

struct setting_type {
  enum class form : std::uint8_t { single, record, map, list, choice, any };

  struct part {
    std::string_view name;
    setting_describer type;
  };

  form kind = form::single;
  /// The fields of a record, the alternatives of a choice, or else the type of what it contains.
  std::vector<part> parts = {};
  /// Of a single value or a choice.
  bool (*accepts)(const value&) = nullptr;
  bool may_be_null = false;

  /// Whether null changes nothing here, as when all the lines of a YAML section are comments.
  [[nodiscard]] bool passes_over_null() const;
};

template <class T>
bool converts_to(const value& from) {
  if constexpr (blank<T>) {
    return from.is_null();
  } else {
    conversion state(from, true);
    std::optional<T> made;
    return value_reader(state).make(from, {}, made);
  }
}

/// A pair is one setting.
template <class T>
concept setting_record = value_shape<T>() == shape::record && !tuple_like<T> && !blank<T>;

/// A type with parts of its own, which are settings in their turn, can stand for it.
template <class T>
concept setting_image =
    value_shape<T>() == shape::converted && (described<T> || own<T, shape::converted>) &&
    value_shape<typename parts<T>::image>() > shape::text;

template <class T>
setting_type describe_setting() {
  using enum setting_type::form;
  constexpr shape kind = value_shape<T>();
  if constexpr (kind == shape::value) {
    return {any, {{{}, describe_setting<value>}}, nullptr, true};
  } else if constexpr (kind == shape::optional) {
    using held_type = typename parts<T>::held;
    // Which settings an object has depends on its class.
    setting_type held = describe_setting<
        std::conditional_t<open_class<held_type> && is_instance<T, frozen>, value, held_type>>();
    held.may_be_null = (held.may_be_null && !open_class<held_type>) || shaped<T, shape::optional>;
    return held;
  } else if constexpr (setting_image<T>) {
    return describe_setting<typename parts<T>::image>();
  } else if constexpr (kind == shape::variant) {
    return []<class... Ts>(type_list<Ts...>) -> setting_type {
      return {choice, {{{}, describe_setting<Ts>}...}, converts_to<T>};
    }(typename parts<T>::types());
  } else if constexpr (kind == shape::map && keyed_by_text<T>) {
    return {map, {{{}, describe_setting<typename element_of<T>::second_type>}}};
  } else if constexpr (kind == shape::sequence) {
    return {list, {{{}, describe_setting<element_of<T>>}}};
  } else if constexpr (setting_record<T>) {
    setting_type made = {record};
    each_member_type<T>([&]<class Field>(std::type_identity<Field>, auto /*id*/) {
      made.parts.push_back({names_of<T>()[made.parts.size()], describe_setting<Field>});
    });
    return made;
  } else if constexpr (std::is_array_v<T>) {
    return describe_setting<std::string>();
  } else {
    return {single, {}, converts_to<T>};
  }
}

/// The keys and positions that `settings` has, with null for each single value.
template <class T>
value outline_of([[maybe_unused]] const T& settings) {
  constexpr shape kind = value_shape<T>();
  value whole;
  value::object members;
  [[maybe_unused]] const auto become = [&](const auto& part) { whole = detail::outline_of(part); };
  [[maybe_unused]] const auto add = [&](std::string key, const auto& part) {
    members = std::move(members).set(std::move(key), detail::outline_of(part));
  };
  if constexpr (kind == shape::value) {
    whole = settings;
  } else if constexpr (kind == shape::optional) {
    if (const auto* held = parts<T>::find(settings)) become(*held);
  } else if constexpr (setting_image<T>) {
    become(parts<T>::image_of(settings));
  } else if constexpr (kind == shape::variant) {
    parts<T>::each(settings, become);
  } else if constexpr (kind == shape::map && keyed_by_text<T>) {
    for (const auto& [key, part] : settings) add(token_for(key), part);
  } else if constexpr (kind == shape::sequence) {
    for (const auto& part : parts<T, shape::sequence>::items(settings))
      add(std::to_string(members.size()), part);
  } else if constexpr (setting_record<T>) {
    each_member(settings,
                [&](const auto& part, auto /*id*/) { add(names_of<T>()[members.size()], part); });
  }
  return members.empty() ? whole : members;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_SETTING_TYPE_H_
