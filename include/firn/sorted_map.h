/// \file
/// `sorted_map` and `sorted_map_builder`.

#ifndef FIRN_SORTED_MAP_H_
#define FIRN_SORTED_MAP_H_

#include <firn/collections/keyed/keyed_builder.h>
#include <firn/collections/keyed/keyed_frozen.h>
#include <firn/collections/keyed/sorted_engine.h>
#include <firn/errors.h>
#include <firn/functional.h>

namespace firn {

template <detail::element K, detail::element V, std::copy_constructible Less = less<K>>
class sorted_map_builder;

/// A deeply frozen map in order of key, with `nth` and `rank` in O(log n). It copies in O(1).
///
/// Threads: any number may read, copy and derive from one.
template <detail::element K, detail::element V, std::copy_constructible Less = less<K>>
class sorted_map
    : public detail::keyed_frozen<sorted_map<K, V, Less>, sorted_map_builder<K, V, Less>,
                                  detail::sorted_engine<K, V, Less>> {
 public:
  using sorted_map::keyed_frozen::keyed_frozen;
  sorted_map() = default;
  sorted_map(std::initializer_list<std::pair<const K, V>> entries)
      : sorted_map::keyed_frozen(entries) {}
};

/// A mutable `sorted_map`, used like `std::map`. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its entries can hold a `ref`, as a mutable object.
template <detail::element K, detail::element V, std::copy_constructible Less>
class sorted_map_builder
    : public detail::keyed_builder<sorted_map_builder<K, V, Less>, sorted_map<K, V, Less>,
                                   detail::sorted_engine<K, V, Less>> {
 public:
  using sorted_map_builder::keyed_builder::keyed_builder;
  sorted_map_builder() = default;
  sorted_map_builder(std::initializer_list<std::pair<const K, V>> entries)
      : sorted_map_builder::keyed_builder(entries) {}
  using sorted_map_builder::keyed_builder::operator=;
};

// g++ deduces from a list only if the class itself, and not its base, has the constructor.
template <class K, class V>
sorted_map(std::initializer_list<std::pair<K, V>>) -> sorted_map<std::remove_const_t<K>, V>;
template <std::ranges::input_range R>
explicit sorted_map(R&&) -> sorted_map<detail::range_key<R>, detail::range_mapped<R>>;

template <class K, class V>
sorted_map_builder(std::initializer_list<std::pair<K, V>>)
    -> sorted_map_builder<std::remove_const_t<K>, V>;
template <std::ranges::input_range R>
explicit sorted_map_builder(R&&)
    -> sorted_map_builder<detail::range_key<R>, detail::range_mapped<R>>;

template <class... Ts>
inline constexpr detail::shape detail::own_shape<sorted_map<Ts...>> = detail::shape::keyed;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<sorted_map_builder<Ts...>> = detail::shape::keyed;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::sorted_map<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_SORTED_MAP_H_
