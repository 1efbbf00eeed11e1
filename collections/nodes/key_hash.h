// Hashes a key that Abseil cannot, by its description. It agrees with `same<evidence::key>`:
// neither opens a type that has a hash of its own.

#ifndef FIRN_COLLECTIONS_NODES_KEY_HASH_H_
#define FIRN_COLLECTIONS_NODES_KEY_HASH_H_

#include <firn/collections/nodes/hashing.h>
#include <firn/collections/nodes/same.h>

#include <type_traits>

namespace firn::detail {

template <class T>
concept described_hash = requires(const T& key) { firn::describe<T>::hash(key); };

/// A struct's `==` may ignore some of its fields, so it is opened only by leave: its own, or that
/// of a type that it is `Inside`.
template <class T, bool Inside = false>
concept lacks_hash =
    !has_own_hash<T>() && !described_hash<T> &&
    (described_equality<T> || shaped<T, shape::opaque> || shaped<T, shape::result> ||
     (shaped<T, shape::record> && !Inside && !tuple_like<T> && !blank<T> && !described<T> &&
      !hash_by_fields<T>));

template <bool Inside = false, class T>
[[nodiscard]] std::size_t hash_of_key([[maybe_unused]] const T& key) {
  static_assert(!lacks_hash<T, Inside>,
                "Firn: this key has no hash. For a struct, write `template <> inline constexpr "
                "bool firn::hash_by_fields<T> = true;`. A description with equal() needs hash() "
                "too. Any other class needs a description, AbslHashValue or a std::hash.");
  if constexpr (std::is_floating_point_v<T> && Inside) {
    return key == key ? hash_of_values(key)
                      : 0;  // NOLINT(misc-redundant-expression): NaNs are alike
  } else if constexpr (described_hash<T>) {
    return hash_of_values(static_cast<std::size_t>(firn::describe<T>::hash(key)));
  } else if constexpr (has_own_hash<T>() && (!Inside || has_equality<T>())) {
    return hash_of_values(key);
  } else if constexpr (lacks_hash<T, Inside>) {
    return 0;
  } else if constexpr (duration_like<T> || system_time<T>) {
    return hash_of_values(standard_description<T>::count(key));
  } else {
    constexpr bool opens = Inside || described<T> || hash_by_fields<T>;
    constexpr bool is_unordered = own<T, shape::keyed> || keyed_graph<T> || with_unique_keys<T>;
    word state = hash_seed();
    [[maybe_unused]] const auto add = [&](const auto& part, auto... /*id*/) {
      const word next = detail::hash_of_key<opens>(part);
      state = is_unordered ? state + mix(next) : mix(state + next);
    };
    if constexpr (shaped<T, shape::record>) {
      each_member(key, add);
    } else if constexpr (shaped<T, shape::converted>) {
      add(parts<T>::image_of(key));
    } else if constexpr (firn_box<T>) {
      add(*key);
    } else if constexpr (own<T, shape::trailer>) {
      for (const auto& each : key.view()) add(each);
    } else if constexpr (firn_container<T> || keyed_graph<T>) {
      for (const auto& each : key) add(each);
    } else if constexpr (shaped<T, shape::handle>) {
      add(key.get());
    } else {
      parts<T>::each(key, add);
    }
    return mix(state);
  }
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_KEY_HASH_H_
