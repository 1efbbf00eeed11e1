/// \file
/// `map` and `map_builder`.

#ifndef FIRN_MAP_H_
#define FIRN_MAP_H_

#include <firn/collections/hash_engine.h>
#include <firn/collections/keyed_builder.h>
#include <firn/collections/keyed_frozen.h>
#include <firn/errors.h>
#include <firn/functional.h>

namespace firn {

template <detail::element K, detail::element V, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class map_builder;

/// A deeply frozen hash map. It copies in O(1).
/// Its members are in collections/keyed_reader.h and collections/keyed_frozen.h.
///
/// Threads: any number may read, copy and derive from one.
template <detail::element K, detail::element V, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class map : public detail::keyed_frozen<map<K, V, Hash, Equal>, map_builder<K, V, Hash, Equal>,
                                        detail::hash_engine<K, V, Hash, Equal>> {
 public:
  using map::keyed_frozen::keyed_frozen;
};

/// The mutable form. Its members are in collections/keyed_reader.h and collections/keyed_builder.h.
///
/// Threads: as a standard container. If its entries can hold a `ref`, as a mutable object.
template <detail::element K, detail::element V, std::copy_constructible Hash,
          std::copy_constructible Equal>
class map_builder
    : public detail::keyed_builder<map_builder<K, V, Hash, Equal>, map<K, V, Hash, Equal>,
                                   detail::hash_engine<K, V, Hash, Equal>> {
 public:
  using map_builder::keyed_builder::keyed_builder;
  using map_builder::keyed_builder::operator=;
};

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::map<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_MAP_H_
