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

/// The parts of these types are settings in their turn.
template <class T>
concept setting_holder = !custom_converted<T> &&
                         (is_instance<T, std::optional> || is_instance<T, frozen> || firn_box<T>);
template <class T>
concept setting_choice = !custom_converted<T> && is_instance<T, std::variant>;
template <class T>
concept setting_map = !custom_converted<T> && keyed_by_text<T>;
template <class T>
concept setting_list = !custom_converted<T> && std::ranges::input_range<T> && !maps_keys<T> &&
                       !path_like<T> && !std::convertible_to<const T&, std::string_view>;
template <class T>
concept setting_record = !custom_converted<T> && (plain_struct<T> || listed_class<T>) &&
                         !std::same_as<T, byte_size> && !std::same_as<T, std::monostate>;

template <setting_holder T>
using held_setting = std::remove_cvref_t<decltype(*std::declval<const T&>())>;

template <class T>
bool converts_to(const value& from) {
  if constexpr (std::same_as<T, std::monostate>) {
    return from.is_null();
  } else {
    return from.as_with_defaults(T()).ok();
  }
}

template <class T>
setting_type describe_setting() {
  using enum setting_type::form;
  if constexpr (std::same_as<T, value>) {
    return {any, {{{}, describe_setting<value>}}, nullptr, true};
  } else if constexpr (setting_holder<T>) {
    setting_type held = describe_setting<held_setting<T>>();
    held.may_be_null = held.may_be_null || is_instance<T, std::optional>;
    return held;
  } else if constexpr (setting_choice<T>) {
    return []<class... Ts>(std::variant<Ts...>* /*type*/) -> setting_type {
      return {choice, {{{}, describe_setting<Ts>}...}, converts_to<T>};
    }(static_cast<T*>(nullptr));
  } else if constexpr (setting_map<T>) {
    return {map, {{{}, describe_setting<typename T::mapped_type>}}};
  } else if constexpr (setting_list<T>) {
    return {list, {{{}, describe_setting<std::ranges::range_value_t<T>>}}};
  } else if constexpr (setting_record<T>) {
    setting_type made = {record};
    all_fields(T(), [&]<class Field>(std::string_view name, const Field& /*field*/) {
      return made.parts.push_back({name, describe_setting<Field>}), true;
    });
    return made;
  } else {
    return {single, {}, converts_to<T>};
  }
}

/// Null if it holds nothing, or is not there.
template <setting_holder T>
const held_setting<T>* inside_of(const T* holder) {
  if constexpr (!firn_box<T>) {
    if (holder != nullptr && !*holder) return nullptr;
  }
  return holder != nullptr ? std::addressof(**holder) : nullptr;
}

/// The keys and positions that `settings` has, with null for each single value.
template <class T>
value outline_of(const T& settings) {
  value::object members;
  const auto add = [&](std::string_view key, const auto& part) {
    members = std::move(members).set(std::string(key), detail::outline_of(part));
    return true;
  };
  if constexpr (std::same_as<T, value>) {
    return settings;
  } else if constexpr (setting_holder<T>) {
    return inside_of(&settings) != nullptr ? detail::outline_of(*settings) : value();
  } else if constexpr (setting_choice<T>) {
    return std::visit([](const auto& held) { return detail::outline_of(held); }, settings);
  } else if constexpr (setting_map<T>) {
    for (const auto& [key, part] : settings) add(spell_key(firn::to_value(key)), part);
  } else if constexpr (setting_list<T>) {
    for (const auto& part : settings) add(std::to_string(members.size()), part);
  } else if constexpr (setting_record<T>) {
    all_fields(settings, add);
  }
  return members.empty() ? value() : members;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_SETTING_TYPE_H_
