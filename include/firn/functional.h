/// \file
/// The default hasher and comparators of maps and sets.

#ifndef FIRN_FUNCTIONAL_H_
#define FIRN_FUNCTIONAL_H_

#include <absl/hash/hash.h>
#include <firn/collections/nodes/key_hash.h>

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace firn {
namespace detail {

/// Any string of `char`, Abseil's own views too.
struct any_string {
  // NOLINTBEGIN(google-explicit-constructor)
  any_string(const char* text) noexcept : view(text) {}
  template <class String>
    requires requires(const String& text) { std::string_view(text.data(), text.size()); }
  any_string(const String& text) noexcept : view(text.data(), text.size()) {}
  // NOLINTEND(google-explicit-constructor)

  std::string_view view;
};

/// Most keys are so short that calling `memcmp` would cost more than comparing them.
[[nodiscard]] inline bool same_text(const char* a, const char* b, std::size_t size) noexcept {
  const auto differ = [a, b](std::size_t at) {
    return load_bytes<word>(reinterpret_cast<const unsigned char*>(a) + at) ^
           load_bytes<word>(reinterpret_cast<const unsigned char*>(b) + at);
  };
  if (size < 8 || size > 32) return std::char_traits<char>::compare(a, b, size) == 0;
  const word outer = differ(0) | differ(size - 8);
  return (size <= 16 ? outer : outer | differ(8) | differ(size - 16)) == 0;
}

/// Tells `firn::hash` from a specialisation of it.
struct default_hash {};

}  // namespace detail

/// Hashes what `absl::Hash` can: a type with `AbslHashValue` or `std::hash`. Also a type that is
/// described, or that has `hash_by_fields`; see <firn/traits.h>. The seed is the same in all of a
/// process, and differs from run to run unless `FIRN_HASH_SEED` is in the environment.
///
/// A hasher of your own may declare `is_avalanching` as this does; without it, Firn mixes the bits
/// of each hash.
template <class Key>
struct hash : detail::default_hash {
  using is_avalanching = void;
  std::size_t operator()(const Key& key) const { return detail::hash_of_key(key); }
};

namespace detail {

/// It has had its error, and may well lack `==` too.
template <class Key>
concept refused_key = std::is_base_of_v<default_hash, hash<Key>> && lacks_hash<Key>;

}  // namespace detail

/// The default equality of keys: `==`, unless the type is described. For strings it takes views
/// too.
template <class Key>
struct equal_to : std::equal_to<Key> {
  constexpr bool operator()(const Key& a, const Key& b) const {
    if constexpr (detail::follows_description<Key>()) {
      return detail::same<detail::evidence::key>(a, b);
    } else {
      return std::equal_to<Key>::operator()(a, b);
    }
  }
};

/// The default order of keys. For strings it takes views too.
template <class Key>
struct less : std::less<Key> {
  /// Says that keys are equivalent only if they are equal.
  using is_natural = void;

  constexpr bool operator()(const Key& a, const Key& b) const {
    constexpr bool lacks_order =
        (hash_by_fields<Key> || detail::described<Key>) && !requires { a < b; };
    static_assert(!lacks_order,
                  "Firn: the key of a sorted map or set needs operator<, or a comparator.");
    if constexpr (!lacks_order) return std::less<Key>::operator()(a, b);
    return false;
  }
};

// For strings all three are transparent, so that a look-up copies nothing.

template <>
struct hash<std::string> {
  using is_avalanching = void;
  using is_transparent = void;
  std::size_t operator()(detail::any_string key) const noexcept {
    return detail::hash_of_text(key.view);
  }
};

template <>
struct equal_to<std::string> {
  using is_transparent = void;
  bool operator()(detail::any_string a, detail::any_string b) const noexcept {
    return a.view.size() == b.view.size() &&
           detail::same_text(a.view.data(), b.view.data(), a.view.size());
  }
};

template <>
struct less<std::string> {
  using is_natural = void;
  using is_transparent = void;
  bool operator()(detail::any_string a, detail::any_string b) const noexcept {
    return a.view < b.view;
  }
};

}  // namespace firn

#endif  // FIRN_FUNCTIONAL_H_
