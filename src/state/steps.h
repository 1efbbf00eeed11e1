// What each kind of step means in each kind of value. `step_into<T, Step>` has, if the two fit:
//
//   child                     the type that the step leads to
//   find(value, step)         a pointer to that, or null; an optional, if it cannot give an address
//   edit(place, step, next)   calls `next` with the child's place, or returns `absent`
//   spell(text, value, step)  adds the step to a path
//
// and perhaps `add(place, step, child)`, for a key that is absent, and `erase(place, step)`.

#ifndef FIRN_SRC_STATE_STEPS_H_
#define FIRN_SRC_STATE_STEPS_H_

#include <firn/collections/keyed/keyed_modify.h>
#include <firn/collections/nodes/common.h>
#include <firn/collections/tree/chunk_iterator.h>
#include <firn/src/state/holders.h>
#include <firn/src/state/spelling.h>

#include <concepts>
#include <cstddef>
#include <iterator>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>

namespace firn {

template <class T>
struct as_t;

namespace detail {

template <class T, class Step>
struct step_into {};

template <class T, class Step>
concept takes_step = requires { typename step_into<T, Step>::child; };

/// The place of a child that lies in its parent, or that the parent's copy has copied.
template <class Rule, class T, class Step>
outcome edit_inline(place<T> at, const Step& step, auto& next) {
  using child = typename Rule::child;
  const child* found = Rule::find(at.value, step);
  if (found == nullptr) return outcome::absent;
  const child* original = at.original ? Rule::find(*at.original, step) : nullptr;
  return next(place<child>{const_cast<child&>(*found), original, at.thawed});
}

// Members, alternatives and derived classes.

template <class T, class Class, class Member>
  requires std::derived_from<T, Class> && std::is_object_v<Member>
struct step_into<T, Member Class::*> {
  using child = std::remove_const_t<Member>;

  static const child* find(const T& record, Member Class::* member) noexcept {
    return std::addressof(record.*member);
  }
  static outcome edit(place<T> at, Member Class::* member, auto next) {
    static_assert(!std::is_const_v<Member>, "Firn: an update cannot pass through a const member.");
    return edit_inline<step_into>(at, member, next);
  }
  static void spell(std::string& text, const T& record, Member Class::* member) {
    if (!append_member(text, record, find(record, member)) &&
        !append_member<Class>(text, record, find(record, member)))
      append_token(text, "?");
  }
};

/// Whether `T` is a `Wanted`, or holds one.
template <class T, class Wanted>
consteval bool leads_to() {
  if constexpr (std::is_same_v<T, Wanted> || ends_path<T>) {
    return std::is_same_v<T, Wanted>;
  } else {
    return leads_to<typename holder<T>::child, Wanted>();
  }
}

/// The position of the one alternative that does. Past the last if there are none, or several.
template <class Wanted, class... Alternatives>
consteval std::size_t alternative_for(type_list<Alternatives...> /*all*/) {
  constexpr std::array leads = {leads_to<std::remove_cv_t<Alternatives>, Wanted>()...};
  if (std::ranges::count(leads, true) != 1) return leads.size();
  return static_cast<std::size_t>(std::ranges::find(leads, true) - leads.begin());
}

template <shaped<shape::variant> T, class Wanted>
  requires(alternative_for<Wanted>(typename parts<T>::types()) < parts<T>::positions::size())
struct step_into<T, as_t<Wanted>> {
  static constexpr std::size_t index = alternative_for<Wanted>(typename parts<T>::types());
  using child = typename parts<T>::template alternative<index>;

  static const child* find(const T& one_of, as_t<Wanted> /*step*/) noexcept {
    return parts<T>::template find<index>(one_of);
  }
  static outcome edit(place<T> at, as_t<Wanted> step, auto next) {
    return edit_inline<step_into>(at, step, next);
  }
  static void spell(std::string& /*text*/, const T& /*one_of*/, as_t<Wanted> /*step*/) {}
};

template <class T, class Wanted>
  requires std::is_same_v<T, Wanted> || (std::is_polymorphic_v<T> && std::is_class_v<Wanted>)
struct step_into<T, as_t<Wanted>> {
  using child = Wanted;

  static const child* find(const T& object, as_t<Wanted> /*step*/) noexcept {
    if constexpr (std::is_same_v<T, Wanted>) {
      return std::addressof(object);
    } else {
      return dynamic_pointer<Wanted>(std::addressof(object));
    }
  }
  static outcome edit(place<T> at, as_t<Wanted> step, auto next) {
    return edit_inline<step_into>(at, step, next);
  }
  static void spell(std::string& /*text*/, const T& /*object*/, as_t<Wanted> /*step*/) {}
};

// Indices and keys.

template <class Step>
concept number_step = std::integral<Step> && !std::same_as<Step, bool>;

template <class Step>
concept data_step = !std::is_member_pointer_v<Step> && !is_instance<Step, as_t>;

/// A number that does not fit the key's type would be taken for another.
template <class Key, class Step>
bool fits_key(const Step& step) noexcept {
  if constexpr (std::is_integral_v<Key> && std::is_integral_v<Step>) {
    const auto key = static_cast<Key>(step);
    return static_cast<Step>(key) == step && (key > Key{}) == (step > Step{});
  } else {
    return true;
  }
}

template <class Step>
bool is_index(Step step, std::size_t size) noexcept {
  return fits_key<std::size_t>(step) && static_cast<std::size_t>(step) < size;
}

/// Numbers stand only for numbers, and no real for an integer.
template <class Step, class Key>
concept stands_for = data_step<Step> && source_of<const Step&, Key> &&
                     (!std::is_arithmetic_v<Key> || std::is_arithmetic_v<Step> ||
                      std::is_class_v<Step> || std::is_enum_v<Step>) &&
                     !(std::is_integral_v<Key> && std::is_floating_point_v<Step>);

template <class T>
concept builder = requires(const T& all) { all.freeze(); };

struct data_rule {
  static void spell(std::string& text, const auto& /*all*/, const auto& step) {
    append_token(text, token_for(step));
  }
};

/// Calls `work(mode)`. The nodes of a builder are mutable only in a thawed component.
template <class T>
outcome in_mode_of(place<T> at, auto work) {
  if constexpr (builder<T> && holds_edges<T>) {
    if (at.thawed) return work(editing<true>());
    for_each_edge(at.value, [](const auto& root) {
      if (!root.target()->is_frozen()) throw_mutable_on_path(root.target());
    });
  }
  return work(frozen_nodes);
}

template <class T>
concept firn_sequence = own<T, shape::vector>;

template <firn_sequence T, number_step Step>
struct step_into<T, Step> : data_rule {
  using child = typename T::value_type;

  static const child* find(const T& all, Step step) noexcept {
    if (!is_index(step, all.size())) return nullptr;
    return std::addressof(all[static_cast<std::size_t>(step)]);
  }
  static outcome edit(place<T> at, Step step, auto next) {
    if (!is_index(step, at.value.size())) return outcome::absent;
    const auto index = static_cast<std::size_t>(step);
    return in_mode_of(at, [&]<bool Mutable>(const editing<Mutable>& /*mode*/) {
      if constexpr (Mutable) {
        const child* original = at.original ? find(*at.original, step) : nullptr;
        const chunk<child> around = access::engine_of(at.value).writable_chunk_at(index);
        return next(place<child>{around.data[index - around.first], original, true});
      } else {
        return access::engine_of(at.value).modify(index, next);
      }
    });
  }
  static outcome erase(place<T> at, Step step) {
    if (!is_index(step, at.value.size())) return outcome::absent;
    return in_mode_of(at, [&](const auto& mode) {
      access::engine_of(at.value).erase(mode, static_cast<std::size_t>(step));
      return outcome::changed;
    });
  }
};

template <class T>
concept firn_keyed = own<T, shape::keyed>;

template <firn_keyed T>
using engine_in = std::remove_reference_t<decltype(access::engine_of(std::declval<T&>()))>;

/// That of a table's records, or else the container's own.
template <firn_keyed T>
auto declared_key() {
  if constexpr (engine_in<T>::is_table) {
    using hasher = decltype(std::declval<const T&>().hash_function());
    return std::type_identity<typename hasher::template key_for<typename T::value_type>>();
  } else {
    return std::type_identity<typename T::key_type>();
  }
}

template <firn_keyed T>
using key_type_of = typename decltype(declared_key<T>())::type;

/// Transparent functions of the user's are trusted to take what they are given.
template <class Step, class T>
concept key_step =
    stands_for<Step, key_type_of<T>> || (data_step<Step> && engine_in<T>::is_transparent &&
                                         !engine_in<T>::is_table && !engine_in<T>::has_exact_keys);

template <firn_keyed T, key_step<T> Step>
struct step_into<T, Step> : data_rule {
  using engine = engine_in<T>;
  using entry = typename T::value_type;
  static constexpr bool is_map = !std::is_void_v<typename T::mapped_type>;
  using child = std::conditional_t<is_map, typename T::mapped_type, entry>;

  static const child* find(const T& all, const Step& step) {
    return fits(step) ? all.get(as_key(step)) : nullptr;
  }
  static outcome edit(place<T> at, const Step& step, auto next) {
    return with_cursor(at, step, [&]<bool Mutable>(const editing<Mutable>& mode, auto& cursor) {
      engine& all = access::engine_of(at.value);
      if (cursor.found == nullptr) return outcome::absent;
      if constexpr (!Mutable) {
        return modify_found(all, cursor, next);
      } else if constexpr (is_map) {
        const child* original = at.original ? find(*at.original, step) : nullptr;
        return next(place<child>{all.writable(mode, cursor).second, original, true});
      } else {
        child copy = *cursor.found;
        const outcome result = next(place<child>{copy, cursor.found, true});
        if (!all.equivalent(copy, *cursor.found)) throw_key_changed();
        if (result == outcome::changed) all.replace(mode, cursor, copy);
        return result;
      }
    });
  }
  static void require_key(const T& all, const Step& step, const child& value)
    requires(!is_map)
  {
    if (!access::engine_of(all).equivalent(value, as_key(step))) throw_key_changed();
  }
  static outcome add(place<T> at, const Step& step, child& value)
    requires(!is_map || stands_for<Step, typename T::key_type>)
  {
    return with_cursor(at, step, [&]<bool Mutable>(const editing<Mutable>& mode, auto& cursor) {
      engine& all = access::engine_of(at.value);

      if constexpr (!Mutable) freeze_reachable(value);
      if constexpr (is_map) {
        entry added(static_cast<typename T::key_type>(step), std::move(value));
        all.insert(mode, cursor, added);
      } else {
        all.insert(mode, cursor, value);
      }
      return outcome::changed;
    });
  }
  static outcome erase(place<T> at, const Step& step) {
    if (!fits(step)) return outcome::unchanged;
    return with_cursor(at, step, [&](const auto& mode, auto& cursor) {
      if (cursor.found == nullptr) return outcome::unchanged;
      access::engine_of(at.value).erase(mode, cursor);
      return outcome::changed;
    });
  }

 private:
  static bool fits(const Step& step) noexcept { return fits_key<key_type_of<T>>(step); }

  static decltype(auto) as_key(const Step& step) {
    if constexpr (engine::is_transparent || std::is_same_v<Step, key_type_of<T>>) {
      return step;
    } else {
      return static_cast<key_type_of<T>>(step);
    }
  }

  static outcome with_cursor(place<T> at, const Step& step, auto work) {
    if (!fits(step)) return outcome::absent;
    auto cursor = access::engine_of(at.value).locate(as_key(step));
    return in_mode_of(at, [&](const auto& mode) { return work(mode, cursor); });
  }
};

template <own<shape::trailer> T, number_step Step>
struct step_into<T, Step> : data_rule {
  using child = typename T::value_type;

  static std::optional<child> find(const T& all, Step step) {
    if (!is_index(step, all.size())) return std::nullopt;
    return all.get(static_cast<std::size_t>(step));
  }
  static outcome edit(place<T> at, Step step, auto next) {
    if (!is_index(step, at.value.size())) return outcome::absent;
    return access::engine_of(at.value).modify(static_cast<std::size_t>(step), next);
  }
};

// The standard containers, and others like them.

template <class T>
concept indexed_container =
    (shaped<T, shape::sequence> || shaped<T, shape::text>) && requires(T& all) {
      requires std::random_access_iterator<decltype(std::begin(all))>;
      requires std::is_lvalue_reference_v<decltype(all[0])>;
      requires !requires { typename T::key_type; };
    };

template <indexed_container T, number_step Step>
struct step_into<T, Step> : data_rule {
  using child = std::remove_reference_t<decltype(std::declval<T&>()[0])>;

  static const child* find(const T& all, Step step) noexcept {
    if (!is_index(step, std::size(all))) return nullptr;
    return std::addressof(all[static_cast<std::size_t>(step)]);
  }
  static outcome edit(place<T> at, Step step, auto next) {
    return edit_inline<step_into>(at, step, next);
  }
  static outcome erase(place<T> at, Step step)
    requires requires { at.value.erase(at.value.begin()); }
  {
    if (!is_index(step, at.value.size())) return outcome::absent;
    at.value.erase(at.value.begin() + static_cast<std::ptrdiff_t>(step));
    return outcome::changed;
  }
};

template <class T>
concept plain_map = shaped<T, shape::map> && with_unique_keys<T> && !has_columns<T>;

template <plain_map T, stands_for<typename parts<T>::key> Step>
struct step_into<T, Step> : data_rule {
  using key = typename parts<T>::key;
  using child = typename parts<T>::mapped;

  static const child* find(const T& all, const Step& step) {
    const auto found = fits_key<key>(step) ? all.find(static_cast<key>(step)) : all.end();
    return found != all.end() ? std::addressof(found->second) : nullptr;
  }
  static outcome edit(place<T> at, const Step& step, auto next) {
    return edit_inline<step_into>(at, step, next);
  }
  static outcome add(place<T> at, const Step& step, child& value) {
    if (!fits_key<key>(step)) return outcome::absent;
    if (!at.thawed) freeze_reachable(value);
    auto added = static_cast<key>(step);
    if (!at.thawed) freeze_reachable(added);
    if constexpr (described<T>) {
      std::vector<std::pair<key, child>> entries(at.value.begin(), at.value.end());
      entries.emplace_back(std::move(added), std::move(value));
      at.value = parts<T>::make(std::move(entries));
    } else {
      at.value.emplace(std::move(added), std::move(value));
    }
    return outcome::changed;
  }
  static outcome erase(place<T> at, const Step& step)
    requires requires(const key& gone) { at.value.erase(gone); }
  {
    const bool erased = fits_key<key>(step) && at.value.erase(static_cast<key>(step)) != 0;
    return erased ? outcome::changed : outcome::unchanged;
  }
};

// A `value`: its arrays take an index, and its objects a key.

template <std::same_as<value> T, class Step>
  requires number_step<Step> || std::convertible_to<const Step&, std::string_view>
struct step_into<T, Step> : data_rule {
  using child = T;

  static const T* find(const T& parent, const Step& step) noexcept {
    if constexpr (number_step<Step>) {
      return is_index(step, parent.size()) ? parent.find(static_cast<std::size_t>(step)) : nullptr;
    } else {
      return parent.find(std::string_view(step));
    }
  }
  static outcome edit(place<T> at, const Step& step, auto next) {
    return open(at.value, [&]<class All>(place<All> all) {
      return step_into<All, Step>::edit(all, step, next);
    });
  }
  static outcome add(place<T> at, const Step& step, T& added)
    requires(!number_step<Step>)
  {
    return open(at.value, [&]<class All>(place<All> all) {
      return step_into<All, Step>::add(all, step, added);
    });
  }
  static outcome erase(place<T> at, const Step& step) {
    return open(at.value,
                [&]<class All>(place<All> all) { return step_into<All, Step>::erase(all, step); });
  }

 private:
  using internals = value_access_for<T>;

  static auto& contents(const T& parent) noexcept {
    if constexpr (number_step<Step>) {
      return internals::elements(parent);
    } else {
      return internals::members(parent);
    }
  }

  /// Calls `work` with the place of the elements or members. A link becomes a copy of its target.
  static outcome open(T& parent, auto work) {
    using all = std::remove_cvref_t<decltype(contents(parent))>;
    if (!(number_step<Step> ? parent.is_array() : parent.is_object())) return outcome::absent;
    if (header* box = internals::node(parent); !parent.is_link() && owns(box, false)) {
      pin held(box);
      const outcome result = work(place<all>{const_cast<all&>(contents(parent))});
      held.end(access::counted_node(parent));
      require_still_sole(owns(box, false));
      return result;
    }
    all copy = contents(internals::resolved(parent));
    const outcome result = work(place<all>{copy});
    if (result == outcome::changed) parent = T(std::move(copy).freeze());
    return result;
  }
};

}  // namespace detail
}  // namespace firn

#endif  // FIRN_SRC_STATE_STEPS_H_
