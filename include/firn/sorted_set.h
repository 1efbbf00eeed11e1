/// \file
/// `sorted_set` and `sorted_set_builder`.

#ifndef FIRN_SORTED_SET_H_
#define FIRN_SORTED_SET_H_

#include <firn/collections/keyed/keyed_builder.h>
#include <firn/collections/keyed/keyed_frozen.h>
#include <firn/collections/keyed/sorted_engine.h>
#include <firn/errors.h>
#include <firn/functional.h>

namespace firn {

template <detail::element K, std::copy_constructible Less = less<K>>
class sorted_set_builder;

/// A deeply frozen set in order, with `nth` and `rank` in O(log n). It copies in O(1).
///
/// Threads: any number may read, copy and derive from one.
template <detail::element K, std::copy_constructible Less = less<K>>
class sorted_set : public detail::keyed_frozen<sorted_set<K, Less>, sorted_set_builder<K, Less>,
                                               detail::sorted_engine<K, void, Less>> {
 public:
  using sorted_set::keyed_frozen::keyed_frozen;
  sorted_set() = default;
  sorted_set(std::initializer_list<K> entries) : sorted_set::keyed_frozen(entries) {}
};

/// A mutable `sorted_set`, used like `std::set`. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its entries can hold a `ref`, as a mutable object.
template <detail::element K, std::copy_constructible Less>
class sorted_set_builder
    : public detail::keyed_builder<sorted_set_builder<K, Less>, sorted_set<K, Less>,
                                   detail::sorted_engine<K, void, Less>> {
 public:
  using sorted_set_builder::keyed_builder::keyed_builder;
  sorted_set_builder() = default;
  sorted_set_builder(std::initializer_list<K> entries)
      : sorted_set_builder::keyed_builder(entries) {}
  using sorted_set_builder::keyed_builder::operator=;
};

// g++ deduces from a list only if the class itself, and not its base, has the constructor.
template <class K>
sorted_set(std::initializer_list<K>) -> sorted_set<K>;
template <std::ranges::input_range R>
explicit sorted_set(R&&) -> sorted_set<std::ranges::range_value_t<R>>;

template <class K>
sorted_set_builder(std::initializer_list<K>) -> sorted_set_builder<K>;
template <std::ranges::input_range R>
explicit sorted_set_builder(R&&) -> sorted_set_builder<std::ranges::range_value_t<R>>;

template <class... Ts>
inline constexpr detail::shape detail::own_shape<sorted_set<Ts...>> = detail::shape::keyed;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<sorted_set_builder<Ts...>> = detail::shape::keyed;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::sorted_set<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_SORTED_SET_H_
