/// \file
/// `set` and `set_builder`.

#ifndef FIRN_SET_H_
#define FIRN_SET_H_

#include <firn/collections/keyed/hash_engine.h>
#include <firn/collections/keyed/keyed_builder.h>
#include <firn/collections/keyed/keyed_frozen.h>
#include <firn/errors.h>
#include <firn/functional.h>

namespace firn {

template <detail::element K, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class set_builder;

/// A deeply frozen hash set. With a transparent hasher and equality, it also serves as a table of
/// records that are keyed by a field. It copies in O(1).
///
/// Threads: any number may read, copy and derive from one.
template <detail::element K, std::copy_constructible Hash = hash<K>,
          std::copy_constructible Equal = equal_to<K>>
class set : public detail::keyed_frozen<set<K, Hash, Equal>, set_builder<K, Hash, Equal>,
                                        detail::hash_engine<K, void, Hash, Equal>> {
 public:
  using set::keyed_frozen::keyed_frozen;
  set() = default;
  set(std::initializer_list<K> entries) : set::keyed_frozen(entries) {}
};

/// A mutable `set`, used like `std::unordered_set`. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its entries can hold a `ref`, as a mutable object.
template <detail::element K, std::copy_constructible Hash, std::copy_constructible Equal>
class set_builder : public detail::keyed_builder<set_builder<K, Hash, Equal>, set<K, Hash, Equal>,
                                                 detail::hash_engine<K, void, Hash, Equal>> {
 public:
  using set_builder::keyed_builder::keyed_builder;
  set_builder() = default;
  set_builder(std::initializer_list<K> entries) : set_builder::keyed_builder(entries) {}
  using set_builder::keyed_builder::operator=;
};

// g++ deduces from a list only if the class itself, and not its base, has the constructor.
template <class K>
set(std::initializer_list<K>) -> set<K>;
template <std::ranges::input_range R>
explicit set(R&&) -> set<std::ranges::range_value_t<R>>;

template <class K>
set_builder(std::initializer_list<K>) -> set_builder<K>;
template <std::ranges::input_range R>
explicit set_builder(R&&) -> set_builder<std::ranges::range_value_t<R>>;

template <class... Ts>
inline constexpr detail::shape detail::own_shape<set<Ts...>> = detail::shape::keyed;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<set_builder<Ts...>> = detail::shape::keyed;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::set<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_SET_H_
