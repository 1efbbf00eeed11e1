// Lays a merged document over the defaults of a config. Unlike `value::as`, it goes on after a
// mistake, minds unknown keys, and takes from the last config each part whose text is unchanged.

#ifndef FIRN_SRC_CONFIG_SETTINGS_READER_H_
#define FIRN_SRC_CONFIG_SETTINGS_READER_H_

#include <firn/freeze.h>
#include <firn/patch.h>
#include <firn/src/config/setting_type.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace firn::detail {

struct mistake {
  std::string pointer;
  std::string cause;
  bool is_unknown_key = false;
};

/// A part of the last good config, and what it was read from. Either is null if there is none.
template <class T>
struct earlier {
  const value* text = nullptr;
  const T* result = nullptr;

  explicit operator bool() const noexcept { return text != nullptr && result != nullptr; }
};

/// The part that is compiled once.
class mistake_finder : public conversion {
 public:
  mistake_finder(const value& document, std::vector<mistake>& found) noexcept
      : conversion(document, true), found_(found) {}

 protected:
  /// Adds the failure that the base class holds.
  void note();
  void refuse(const value_path& path, const std::string& cause);
  void note_unknown_keys(const value& object, const value_path& path,
                         std::span<const std::string_view> known);

  /// Whether it can go on into `from`, which should be an array or an object.
  bool enter(const step& inside, const value& from, const value_path& path, value_type wanted);

  /// The members of an object whose keys are all positions, in their order. Else nothing.
  static std::vector<std::pair<std::size_t, const value*>> as_edits(const value& from);

  /// For each element of `after`, the position of the one in `before` that it most likely was.
  static std::vector<std::size_t> match_elements(const value& before, const value& after);

  std::vector<mistake>& found_;
  bool is_stopped_ = false;  // A limit was reached.
};

class settings_reader : public mistake_finder {
 public:
  using mistake_finder::mistake_finder;

  /// `to` holds the defaults.
  template <class T>
  void read(const value& from, const value_path& path, earlier<T> old, T& to) {
    if (is_stopped_) return;
    if (old && old.text->identical_to(from)) {
      assign(to, *old.result);
    } else if constexpr (std::same_as<T, value>) {
      to = from.is_object() ? merge_patch(to, from) : from;
      if (old) to = share_unchanged(*old.result, to);
    } else if constexpr (std::same_as<T, std::monostate>) {
      if (!from.is_null()) fail(path, from, "null"), note();
    } else if constexpr (setting_holder<T>) {
      read_holder(from, path, old, to);
    } else if constexpr (setting_choice<T>) {
      read_choice(from, path, old, to);
    } else if constexpr (setting_map<T>) {
      read_map(from, path, old, to);
    } else if constexpr (setting_list<T>) {
      read_list(from, path, old, to);
    } else if constexpr (setting_record<T>) {
      read_record(from, path, old, to);
    } else {
      read_whole(from, path, to);
    }
  }

 private:
  template <class T>
  static void assign(T& to, const T& from) {
    if constexpr (std::is_array_v<T>) {
      for (std::size_t i = 0; i < std::size(to); ++i) assign(to[i], from[i]);
    } else {
      to = from;
    }
  }

  template <class T>
  void read_whole(const value& from, const value_path& path, T& to) {
    absl::StatusOr<T> converted = from.as_with_defaults(to);
    if (!converted.ok()) return fail_in_converter(path, converted.status()), note();
    to = *std::move(converted);
  }

  template <class T>
  void read_holder(const value& from, const value_path& path, earlier<T> old, T& to) {
    using held_type = held_setting<T>;
    if (is_instance<T, std::optional> && from.is_null()) return static_cast<void>(to = T());
    held_type held = inside_of(&to) != nullptr ? *to : held_type();
    read(from, path, {old.text, inside_of(old.result)}, held);
    if constexpr (is_instance<T, frozen>) {
      to = make_frozen<held_type>(std::move(held));
    } else {
      to = T(std::move(held));
    }
  }

  /// Takes the first alternative that has the fewest mistakes, of those that have the right form.
  /// That of the default goes first.
  template <class... Ts>
  void read_choice(const value& from, const value_path& path, earlier<std::variant<Ts...>> old,
                   std::variant<Ts...>& to) {
    const auto first = std::ssize(found_);
    const std::string here = pointer_of(path);
    std::optional<std::variant<Ts...>> best;
    std::vector<mistake> fewest;
    const auto attempt = [&]<std::size_t I, class T>() {
      T held = to.index() == I ? std::get<I>(to) : T();
      read(from, path, {old.text, std::get_if<I>(old.result)}, held);
      if (is_stopped_) return false;
      std::vector<mistake> own(found_.begin() + first, found_.end());
      found_.erase(found_.begin() + first, found_.end());
      if ((own.empty() || own.front().pointer != here) && (!best || own.size() < fewest.size())) {
        best.emplace(std::in_place_index<I>, std::move(held));
        fewest = std::move(own);
      }
      return !best || !fewest.empty();
    };
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      static_cast<void>(((to.index() != I || attempt.template operator()<I, Ts>()) && ...) &&
                        ((to.index() == I || attempt.template operator()<I, Ts>()) && ...));
    }(std::index_sequence_for<Ts...>());
    if (is_stopped_) return;
    if (!best) return read_whole(from, path, to);  // Which says why each fails.
    found_.insert(found_.end(), fewest.begin(), fewest.end());
    to = *std::move(best);
  }

  template <class T>
  void read_map(const value& from, const value_path& path, earlier<T> old, T& to) {
    const step inside(*this, from);
    if (!enter(inside, from, path, value_type::object)) return;
    using key_type = typename T::key_type;
    using mapped_type = typename T::mapped_type;
    std::map<key_type, const mapped_type*> before;
    if (old) {
      for (const auto& [key, mapped] : *old.result) before.emplace(key, std::addressof(mapped));
    }
    std::set<key_type> seen;
    std::map<key_type, mapped_type> entries(to.begin(), to.end());
    for (const auto& [name, member] : from.members()) {
      const value_path inner = {&path, name, {}};
      key_type key{};
      const std::size_t mistakes = found_.size();
      read_whole(key_as<key_type>(name), inner, key);
      if (found_.size() != mistakes) continue;
      if (!seen.insert(key).second) refuse(inner, "means the same as another key");
      if (member.is_null()) {
        entries.erase(key);
      } else {
        read(member, inner, {old ? old.text->find(name) : nullptr, before[key]}, entries[key]);
      }
    }
    to = T(std::make_move_iterator(entries.begin()), std::make_move_iterator(entries.end()));
  }

  template <class T>
  void read_list(const value& from, const value_path& path, earlier<T> old, T& to) {
    const step inside(*this, from);
    const auto edits = as_edits(from);
    if (!enter(inside, from, path, edits.empty() ? value_type::array : value_type::object)) return;
    using element_type = std::ranges::range_value_t<T>;
    std::vector<const element_type*> before;
    // A set does not keep the order of its text.
    if constexpr (std::is_class_v<element_type> && !requires { typename T::key_type; }) {
      if (old && old.text->type() == from.type()) {
        for (const element_type& each : *old.result) before.push_back(std::addressof(each));
      }
    }
    std::vector<element_type> elements;
    const auto read_element = [&](const value& given, std::size_t position, std::size_t was_at) {
      if (position == elements.size()) elements.emplace_back();
      earlier<element_type> was;
      if (was_at < before.size())
        was = {edits.empty() ? old.text->find(was_at) : old.text->find(std::to_string(was_at)),
               before[was_at]};
      element_type element = std::move(elements[position]);
      read(given, {&path, {}, position}, was, element);
      elements[position] = std::move(element);
    };
    if (edits.empty()) {
      for (const std::size_t was_at : match_elements(before.empty() ? value() : *old.text, from))
        read_element(from[elements.size()], elements.size(), was_at);
    } else {
      elements.assign(std::begin(to), std::end(to));
    }
    for (const auto& [position, given] : edits) {
      if (position > elements.size())
        return refuse({&path, {}, position}, "is past the end of the list");
      read_element(*given, position, position);
    }
    set_list(path, std::move(elements), to);
  }

  template <class T, class Element>
  void set_list(const value_path& path, std::vector<Element> elements, T& to) {
    if constexpr (is_fixed_array<T>) {
      if (elements.size() != std::size(to))
        return refuse(path, "must have " + std::to_string(std::size(to)) + " elements");
      std::move(elements.begin(), elements.end(), std::begin(to));
    } else {
      to = T(std::make_move_iterator(elements.begin()), std::make_move_iterator(elements.end()));
      if constexpr (spelling<T>.starts_with("firn::table<")) {
        if (to.size() != elements.size()) refuse(path, "has two records with the same key");
      }
    }
  }

  template <class T>
  void read_record(const value& from, const value_path& path, earlier<T> old, T& to) {
    const step inside(*this, from);
    if (!enter(inside, from, path, value_type::object)) return;
    std::vector<std::string_view> names;
    std::vector<std::uintptr_t> before;
    if (old) {
      all_fields(*old.result, [&](std::string_view /*name*/, const auto& field) {
        return before.push_back(address_of(field)), true;
      });
    }
    all_fields(to, [&]<class Field>(std::string_view name, const Field& field) {
      earlier<Field> was;
      if (old) was = {old.text->find(name), reinterpret_cast<const Field*>(before[names.size()])};
      names.push_back(name);
      const value* member = from.find(name);
      if (member != nullptr &&
          !(member->is_null() && describe_setting<Field>().passes_over_null())) {
        read(*member, {&path, name, {}}, was, const_cast<Field&>(field));
      } else if (old && was.text == nullptr && old.text->is_object()) {
        assign(const_cast<Field&>(field), *was.result);  // A default may be made anew each time.
      }
      return true;
    });
    note_unknown_keys(from, path, names);
  }
};

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_SETTINGS_READER_H_
