// What the public collections share besides their engines.

#ifndef FIRN_COLLECTIONS_NODES_COMMON_H_
#define FIRN_COLLECTIONS_NODES_COMMON_H_

#include <absl/hash/hash.h>
#include <firn/collections/nodes/hashing.h>
#include <firn/diff.h>

#include <algorithm>
#include <compare>
#include <concepts>
#include <cstddef>
#include <functional>
#include <iosfwd>
#include <new>
#include <ranges>
#include <span>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// An explicit conversion will do from a class, such as a `string_view`, but not from a number.
template <class From, class T>
concept source_of = std::constructible_from<T, From> &&
                    (std::convertible_to<From, T> || std::is_class_v<std::remove_cvref_t<From>>);

template <class R, class T>
concept range_of = std::ranges::input_range<R> && source_of<std::ranges::range_reference_t<R>, T>;

/// The same, for a constructor of `Self`. Asks about `T` last, which may be incomplete in a copy.
template <class R, class T, class Self>
concept other_range_of = !std::derived_from<std::remove_cvref_t<R>, Self> && range_of<R, T>;

template <class H>
concept frozen_collection = requires(const H& all) { all.identical_to(all); } &&
                            !requires(const H& builder) { builder.freeze(); };

/// A function that gives an element's new value from its old one.
template <class F, class T>
concept updater =
    std::invocable<F&, const T&> && std::convertible_to<std::invoke_result_t<F&, const T&>, T>;

template <class T>
auto repeated(std::size_t count, const T& value) {
  return std::views::iota(std::size_t{0}, count) |
         std::views::transform(
             [same = std::addressof(value)](std::size_t /*index*/) -> const T& { return *same; });
}

/// Calls a visitor, and says whether to go on: always, unless it returns `false`.
template <class F, class... Args>
bool visit_and_continue(F& f, Args&&... args) {
  if constexpr (std::is_same_v<std::invoke_result_t<F&, Args...>, bool>) {
    return std::invoke(f, std::forward<Args>(args)...);
  } else {
    std::invoke(f, std::forward<Args>(args)...);
    return true;
  }
}

/// As `std::accumulate`, for a collection that has `for_each_chunk`.
template <class Collection, std::movable Result, class F>
Result fold_chunks(const Collection& all, Result result, F& combine) {
  all.for_each_chunk([&](std::span<const typename Collection::value_type> part) {
    Result local = std::move(result);  // The compiler knows that no element overlaps this.
    for (const auto& each : part) local = std::invoke(combine, std::move(local), each);
    result = std::move(local);
  });
  return result;
}

/// The order of the standard containers: by `<=>` of the elements if they have it, or else by `<`.
template <std::ranges::input_range R>
auto compare_ranges(const R& a, const R& b) {
  const auto order = []<class T>(const T& x, const T& y) {
    if constexpr (std::three_way_comparable<T>) {
      return x <=> y;
    } else {
      return x < y   ? std::weak_ordering::less
             : y < x ? std::weak_ordering::greater
                     : std::weak_ordering::equivalent;
    }
  };
  return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end(), order);
}

/// A default value that is never destroyed, and so can be read after `main`.
template <std::default_initializable T>
[[FIRN_DETAIL_NOINLINE, FIRN_DETAIL_PER_MODULE]] const T& lasting_default() {
  alignas(T) static std::byte storage[sizeof(T)];
  static const T* const made = new (storage) T();
  return *made;
}

/// Selects the constructor of a collection that takes its engine.
struct from_engine {
  explicit from_engine() = default;
};

struct hash_by_abseil {
  std::size_t operator()(const auto& collection) const { return hash_of_values(collection); }
};

/// The stream is a parameter, so that only those who print need its definition.
template <class Stream, std::ranges::input_range R, class Print>
Stream& print_range(Stream& out, const char* brackets, const R& range, Print print) {
  out << brackets[0];
  const char* separator = "";
  for (const auto& each : range) {
    out << std::exchange(separator, ", ");
    print(each);
  }
  return out << brackets[1];
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_COMMON_H_
