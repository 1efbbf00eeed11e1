// Converts a `value` to a type of the user's, for `as` and for configs. <firn/value.h> includes it,
// after the class.
//
// A config gives `Layers`. The text is then laid over what the target holds: maps merge, a list may
// be edited by position, and each part whose text is unchanged is taken from the last config.

#ifndef FIRN_SRC_VALUE_VALUE_READER_H_
#define FIRN_SRC_VALUE_VALUE_READER_H_

#include <firn/src/value/leaf_readers.h>

#include <map>
#include <optional>
#include <variant>
#include <vector>

namespace firn::detail {

/// Not by a constructor, which may be ambiguous, or want a tag that depends on Abseil's version.
template <class T>
absl::StatusOr<T> status_or(T result) {
  absl::StatusOr<T> made;
  made.emplace(std::move(result));
  return made;
}

/// A part of the last good config, and what it was read from. Either is null if there is none.
template <class T>
struct earlier {
  const value* text = nullptr;
  const T* result = nullptr;

  explicit operator bool() const noexcept { return text != nullptr && result != nullptr; }
};

template <class T>
concept may_be_left_out = is_instance<T, std::optional> || is_instance<T, frozen> ||
                          (value_shape<T>() == shape::optional && !firn_box<T>);

/// Each function returns whether to go on.
template <class Layers = void>
class value_reader {
 public:
  explicit value_reader(conversion& state) noexcept : state_(state) {}

  template <class T>
  bool read(const value& from, const value_path& path, T& to, earlier<T> old = {}) {
    if constexpr (is_layered) {
      if (old && old.text->identical_to(from)) return assign(to, *old.result);
    }
    const conversion::step inside(state_, from);
    return (inside && by_shape(from, path, to, old)) || state_.recover();
  }

  /// Reads into `made`, which may be empty. A converted type needs no default, nor does an entry
  /// that has one.
  template <class T>
  bool make(const value& from, const value_path& path, std::optional<T>& made,
            earlier<T> old = {}) {
    if constexpr (value_shape<T>() == shape::converted && !std::default_initializable<T>) {
      const conversion::step inside(state_, from);
      if (inside && restore(from, path, made ? std::addressof(*made) : nullptr, made, old))
        return true;
      state_.recover();
      return false;
    } else if constexpr (is_instance<T, std::pair> && !std::default_initializable<T>) {
      std::optional<typename T::first_type> first;
      std::optional<typename T::second_type> second;
      if (!from.is_array() || from.size() != 2) return state_.fail(path, from, "an array of 2");
      if (!make(from[0], {&path, {}, 0}, first) || !make(from[1], {&path, {}, 1}, second))
        return false;
      made.emplace(*std::move(first), *std::move(second));
      return true;
    } else if constexpr (std::is_default_constructible_v<T>) {
      return read(from, path, made ? *made : made.emplace(), old);
    } else {
      static_assert(
          sizeof(T) == 0,
          "Firn reads a value by making a default one and filling it. Give this type a default "
          "constructor, or specialise firn::describe for it.");
      return false;
    }
  }

 private:
  static constexpr bool is_layered = !std::is_void_v<Layers>;

  template <class T, class From>
  static bool assign(T& to, From&& from) {
    if constexpr (std::is_array_v<T>) {
      for (std::size_t i = 0; i < std::size(to); ++i) assign(to[i], from[i]);
    } else {
      to = std::forward<From>(from);
    }
    return true;
  }

  template <class T>
  bool by_shape(const value& from, const value_path& path, T& to, [[maybe_unused]] earlier<T> old) {
    constexpr shape kind = value_shape<T>();
    if constexpr (kind == shape::custom) {
      absl::StatusOr<T> converted = value_converter<T>::from(from);
      return converted.ok() ? assign(to, *std::move(converted))
                            : state_.fail_in_converter(path, converted.status());
    } else if constexpr (kind == shape::value) {
      if constexpr (is_layered)
        return assign(to, Layers::laid_over(to, from, old ? old.result : nullptr));
      return assign(to, from);
    } else if constexpr (kind == shape::scalar || kind == shape::enumeration ||
                         kind == shape::text) {
      return read_simple(state_, from, path, to);
    } else if constexpr (kind == shape::converted) {
      std::optional<T> made;
      return restore(from, path, std::addressof(to), made, old) && assign(to, *std::move(made));
    } else if constexpr (kind == shape::optional) {
      return read_holder(from, path, to, old);
    } else if constexpr (kind == shape::variant) {
      return read_variant(from, path, to, old);
    } else if constexpr (keyed_by_text<T>) {
      if constexpr (!unique_map<T>) {
        if (from.is_array()) return read_sequence(from, path, to, {});
      }
      return read_map(from, path, to, old);
    } else if constexpr ((kind == shape::sequence || kind == shape::map) && !std::ranges::view<T>) {
      return read_sequence(from, path, to, old);
    } else if constexpr (kind == shape::record) {
      return read_record(from, path, to, old);
    } else {
      static_assert(sizeof(T) == 0,
                    "Firn: as<T>() converts to booleans, numbers, std::string, enums, optionals, "
                    "containers, and plain structs of those. Give a class FIRN_FIELDS, or "
                    "specialise firn::describe or firn::value_converter.");
      return false;
    }
  }

  template <class T>
  bool restore(const value& /*from*/, const value_path& /*path*/, const T* /*defaults*/,
               std::optional<T>& /*made*/, earlier<T> /*old*/) {
    refuse_to_restore<T>();
    return false;
  }

  /// Reads the image of a `T`, and makes one from that.
  template <class T>
    requires restorable<T, typename parts<T>::rules, typename parts<T>::image>
  bool restore(const value& from, const value_path& path, const T* defaults, std::optional<T>& made,
               [[maybe_unused]] earlier<T> old) {
    using image_type = typename parts<T>::image;
    using result_type = decltype(parts<T>::rules::from(std::declval<image_type>()));
    if constexpr (is_instance<result_type, parsed>) {
      auto [result, wanted] =
          parts<T>::rules::from(from.is_number() ? spell_key(from) : std::string(from.text()));
      if constexpr (requires { result.ok(); }) {  // A date such as the 31st of February.
        if (wanted.empty() && !result.ok() && result != T())
          return state_.fail(path, from, "a day that the calendar has");
      }
      made = std::move(result);
      return wanted.empty() || state_.fail(path, from, wanted);
    } else {
      std::optional<image_type> image;
      std::optional<image_type> before;
      if constexpr (std::is_copy_constructible_v<image_type>) {
        if (defaults != nullptr && state_.keeps_defaults)
          image.emplace(parts<T>::image_of(*defaults));
        if (old) before.emplace(parts<T>::image_of(*old.result));
      }
      const auto is_grave = [](const mistake& each) { return !each.is_unknown_key; };
      const auto first = std::ssize(state_.mistakes);
      if (!make(from, path, image, {old.text, before ? std::addressof(*before) : nullptr}) ||
          std::any_of(state_.mistakes.begin() + first, state_.mistakes.end(), is_grave))
        return false;
      result_type result = parts<T>::rules::from(*std::move(image));
      if constexpr (std::same_as<result_type, absl::StatusOr<T>>) {
        if (!result.ok()) return state_.fail_in_converter(path, result.status());
        made.emplace(*std::move(result));
      } else {
        made.emplace(std::move(result));
      }
      return true;
    }
  }

  template <class T>
  bool read_holder(const value& from, const value_path& path, T& to, earlier<T> old) {
    using held = typename parts<T>::held;
    constexpr bool is_frozen = is_instance<T, frozen>;
    if constexpr (!firn_box<T> && !(is_frozen && is_layered)) {
      if (from.is_null()) return assign(to, T());
    }
    if constexpr (is_frozen && std::is_class_v<held>) {
      const whole_object defaults = state_.keeps_defaults ? whole_behind(to) : whole_object();
      constexpr service wanted = is_layered ? service::settings : service::values;
      if (is_derived<held>(from, defaults))
        return read_derived(state_, from, path, defaults, wanted, to);
    } else if (open_class<held> && from.find("$class") != nullptr) {
      return state_.refuse(path, "has a \"$class\", and so can be read only into a firn::frozen");
    }
    if constexpr (is_frozen && open_class<held> &&
                  (std::is_abstract_v<held> || value_shape<held>() == shape::opaque)) {
      return state_.refuse(path, "needs a member \"$class\", with the name of a FIRN_CLASS");
    } else {
      std::optional<held> made;
      if constexpr (std::is_copy_constructible_v<held> && surveyed<held>.copyable) {
        const held* start = parts<T>::find(to);
        if (start != nullptr && (!is_frozen || state_.keeps_defaults)) made.emplace(*start);
      }
      if (!make(from, path, made, {old.text, old ? parts<T>::find(*old.result) : nullptr}))
        return false;
      if constexpr (is_frozen) {
        return assign(to, make_frozen<held>(*std::move(made)));
      } else if constexpr (firn_box<T>) {
        return assign(to, T(*std::move(made)));
      } else {
        return assign(to, parts<T>::make(*std::move(made)));
      }
    }
  }

  /// That of the default goes first, if defaults are kept.
  template <class T>
  bool read_variant(const value& from, const value_path& path, T& to, earlier<T> old) {
    conversion::contest all(state_, path);
    std::optional<T> best;
    const std::size_t first = state_.keeps_defaults ? parts<T>::index(to) : ~std::size_t{0};
    const auto attempt = [&]<std::size_t I>(std::integral_constant<std::size_t, I>, bool is_turn) {
      if (!is_turn || all.is_over()) return;
      using held = typename parts<T>::template alternative<I>;
      std::optional<held> made;
      if (I == first) made.emplace(std::move(const_cast<held&>(*parts<T>::template find<I>(to))));
      const bool is_read =
          blank<held> && !from.is_null()
              ? state_.fail(path, from, "null")
              : make(from, path, made,
                     {old.text, old ? parts<T>::template find<I>(*old.result) : nullptr});
      if (all.judge(is_read)) best.emplace(parts<T>::template make<I>(*std::move(made)));
    };
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      for (const bool is_default : {true, false})
        (attempt(std::integral_constant<std::size_t, I>(), (I == first) == is_default), ...);
    }(typename parts<T>::positions());
    return all.end() && assign(to, *std::move(best));
  }

  template <class T>
  bool read_map(const value& from, const value_path& path, T& to, [[maybe_unused]] earlier<T> old) {
    using key = typename element_of<T>::first_type;
    using mapped = typename element_of<T>::second_type;
    if (!from.is_object()) return state_.fail(path, from, "an object");
    struct layered_entry {
      const typename parts<T, shape::map>::element* by_default = nullptr;
      const mapped* before = nullptr;
      bool is_given = false;
    };
    [[maybe_unused]] std::map<std::string, layered_entry> known;
    if constexpr (is_layered) {
      for (const auto& each : to) known[token_for(each.first)].by_default = std::addressof(each);
      for (const auto& each : old ? *old.result : to)
        known[token_for(each.first)].before = std::addressof(each.second);
    }
    std::vector<element_of<T>> entries;
    for (const auto& [name, member] : from.members()) {
      const value_path inner = {&path, name, {}};
      [[maybe_unused]] const std::size_t mistakes = state_.mistakes.size();
      std::optional<key> first;
      std::optional<mapped> second;
      earlier<mapped> was;
      if constexpr (std::same_as<key, std::string>) {
        first = name;
      } else if (!make(key_as<key>(name), inner, first)) {
        return false;
      }
      if constexpr (is_layered) {
        if (state_.mistakes.size() != mistakes) continue;
        layered_entry& entry = known[token_for(*first)];
        if (std::exchange(entry.is_given, true)) {
          state_.refuse(inner, "means the same as another key");
          if (!state_.recover()) return false;
          continue;
        }
        if (member.is_null()) continue;
        if (entry.by_default != nullptr) second.emplace(entry.by_default->second);
        if (old) was = {old.text->find(name), entry.before};
      }
      if (!make(member, inner, second, was)) return false;
      entries.emplace_back(*std::move(first), *std::move(second));
    }
    if constexpr (is_layered) {
      for (const auto& [token, entry] : known) {
        if (entry.by_default != nullptr && !entry.is_given) entries.emplace_back(*entry.by_default);
      }
    }
    return fill(path, to, std::move(entries));
  }

  template <class T>
  bool read_sequence(const value& from, const value_path& path, T& to,
                     [[maybe_unused]] earlier<T> old) {
    using element = element_of<T>;
    std::vector<element> elements;
    const auto read_at = [&](std::size_t position, const value& given, earlier<element> was) {
      std::optional<element> made;
      if (position < elements.size()) made.emplace(std::move(elements[position]));
      if (!make(given, {&path, {}, position}, made, was)) return false;
      if constexpr (is_layered) {
        if (position < elements.size()) {
          elements[position] = *std::move(made);
          return true;
        }
      }
      elements.push_back(*std::move(made));
      return true;
    };
    if constexpr (is_layered && value_shape<T>() == shape::sequence) {
      if (!Layers::read_list(state_, from, path, to, old, elements, read_at)) return false;
    } else {
      if (!from.is_array()) return state_.fail(path, from, "an array");
      for (const value& each : from.elements()) {
        if (!read_at(elements.size(), each, {})) return false;
      }
    }
    if constexpr (is_fixed_array<T>) {
      const std::string size = std::to_string(std::size(to));
      if (elements.size() != std::size(to))
        return is_layered ? state_.refuse(path, "must have " + size + " elements")
                          : state_.fail(path, from, "an array of " + size);
      std::move(elements.begin(), elements.end(), std::begin(to));
      return true;
    } else {
      return fill(path, to, std::move(elements));
    }
  }

  /// A set takes an element twice for once. Of two entries with one key, one would be lost.
  template <class T, class Element>
  bool fill(const value_path& path, T& to, std::vector<Element> elements) {
    [[maybe_unused]] const std::size_t count = elements.size();
    to = parts<T, shape::sequence>::make(std::move(elements));
    if constexpr (value_shape<T>() == shape::map) {
      if (static_cast<std::size_t>(std::ranges::distance(to)) != count)
        return state_.refuse(path, "has two keys that mean the same");
    } else if constexpr (requires { typename decltype(to.hash_function())::key_of_record; }) {
      if (to.size() != count) return state_.refuse(path, "has two records with the same key");
    }
    return true;
  }

  template <class T>
  bool read_record(const value& from, const value_path& path, T& to,
                   [[maybe_unused]] earlier<T> old) {
    const std::vector<std::string>& names = names_of<T>();
    if (blank<T> && from.is_null()) return true;
    if (tuple_like<T> && (!from.is_array() || from.size() != names.size()))
      return state_.fail(path, from, "an array of " + std::to_string(names.size()));
    if (!tuple_like<T> && !from.is_object()) return state_.fail(path, from, "an object");

    [[maybe_unused]] std::vector<const std::byte*> before(is_layered ? names.size() : 0);
    std::size_t count = 0;
    if constexpr (is_layered && !tuple_like<T>) {
      if (old && old.text->is_object()) {
        each_member(*old.result, [&]<class Id>(const auto& field, Id /*id*/) {
          before[count++] = Id::is_copy ? nullptr : bytes_of(std::addressof(field));
        });
      }
      count = 0;
    }
    std::size_t unknown = from.size();
    const auto read_field = [&]<class Field>(Field& field, auto /*id*/) {
      const std::size_t position = count++;
      const value_path inner = {&path, names[position], {}};
      const value* member = tuple_like<T> ? from.find(position) : from.find(names[position]);
      unknown -= member != nullptr ? 1 : 0;
      earlier<Field> was;
      if constexpr (is_layered) {
        if (before[position] != nullptr)
          was = {old.text->find(names[position]), &object_at<Field>(before[position])};
        if (member == nullptr || (member->is_null() && Layers::template passes_over_null<Field>()))
          return was.result == nullptr || was.text != nullptr ||
                 assign(field, *was.result);  // A default may be made anew each time.
      }
      if (member != nullptr) return read(*member, inner, field, was);
      return state_.keeps_defaults || may_be_left_out<Field> ||
             state_.fail_with(inner, absl::NotFoundError("is missing"));
    };
    const auto too_wide = [&] {
      state_.refuse({&path, names[count - 1], {}}, "does not fit its bit-field");
      return state_.recover();
    };
    if (!edit_members(to, read_field, too_wide)) return false;
    state_.flawed.mistakes_and_unknown_keys += unknown;
    if (unknown != 0) state_.note_unknown_keys(from, path, names);
    return true;
  }

  conversion& state_;
};

/// For a `value_code`.
template <class T, class Layers>
header* read_object(conversion& state, const value& from, const value_path& path,
                    [[maybe_unused]] const std::byte* defaults) {
  T made = T();
  if constexpr (surveyed<T>.copyable && std::is_copy_assignable_v<T>) {
    if (defaults != nullptr) made = object_at<T>(defaults);
  }
  return value_reader<Layers>(state).read(from, path, made) ? object<T>::create(std::move(made))
                                                            : nullptr;
}

template <class T>
absl::StatusOr<T> convert(conversion& state, const value& from, std::string_view pointer,
                          T result) {
  if (!value_reader(state).read(from, {nullptr, pointer, {}}, result)) return state.error();
  return status_or(std::move(result));
}

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_VALUE_READER_H_
