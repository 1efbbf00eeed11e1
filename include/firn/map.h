/// \file
/// `map` and `map_builder`.

#ifndef FIRN_MAP_H_
#define FIRN_MAP_H_

#include <firn/collections/keyed/hash_engine.h>
#include <firn/collections/keyed/keyed_builder.h>
#include <firn/collections/keyed/keyed_frozen.h>
#include <firn/errors.h>
#include <firn/functional.h>

namespace firn {

template <detail::element K, detail::element V, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class map_builder;

/// A deeply frozen hash map. It copies in O(1).
///
/// Threads: any number may read, copy and derive from one.
template <detail::element K, detail::element V, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class map : public detail::keyed_frozen<map<K, V, Hash, Equal>, map_builder<K, V, Hash, Equal>,
                                        detail::hash_engine<K, V, Hash, Equal>> {
 public:
  using map::keyed_frozen::keyed_frozen;
  map() = default;
  map(std::initializer_list<std::pair<const K, V>> entries) : map::keyed_frozen(entries) {}
};

/// A mutable `map`, used like `std::unordered_map`. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its entries can hold a `ref`, as a mutable object.
template <detail::element K, detail::element V, std::copy_constructible Hash,
          std::copy_constructible Equal>
class map_builder
    : public detail::keyed_builder<map_builder<K, V, Hash, Equal>, map<K, V, Hash, Equal>,
                                   detail::hash_engine<K, V, Hash, Equal>> {
 public:
  using map_builder::keyed_builder::keyed_builder;
  map_builder() = default;
  map_builder(std::initializer_list<std::pair<const K, V>> entries)
      : map_builder::keyed_builder(entries) {}
  using map_builder::keyed_builder::operator=;
};

// g++ deduces from a list only if the class itself, and not its base, has the constructor.
template <class K, class V>
map(std::initializer_list<std::pair<K, V>>) -> map<std::remove_const_t<K>, V>;
template <std::ranges::input_range R>
explicit map(R&&) -> map<detail::range_key<R>, detail::range_mapped<R>>;

template <class K, class V>
map_builder(std::initializer_list<std::pair<K, V>>) -> map_builder<std::remove_const_t<K>, V>;
template <std::ranges::input_range R>
explicit map_builder(R&&) -> map_builder<detail::range_key<R>, detail::range_mapped<R>>;

template <class... Ts>
inline constexpr detail::shape detail::own_shape<map<Ts...>> = detail::shape::keyed;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<map_builder<Ts...>> = detail::shape::keyed;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::map<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_MAP_H_
