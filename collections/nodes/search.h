// Searching within one node.

#ifndef FIRN_COLLECTIONS_NODES_SEARCH_H_
#define FIRN_COLLECTIONS_NODES_SEARCH_H_

#include <firn/gc/platform/compiler.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace firn::detail {

/// Starts fetching a node, whose search would otherwise wait for one line after another.
template <std::size_t Bytes>
[[FIRN_DETAIL_INLINE]] inline void prefetch(const void* first) noexcept {
  keep_caller();  // Or g++ takes a caller that does nothing else for one without effect.
  FIRN_DETAIL_UNROLL
  for (std::size_t at = 0; at < Bytes; at += 64) {
    // As a number, since it may be null.
    fetch_to_read(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(first) + at));
  }
}

/// How many of the positions `[0, size)` pass a cheap `test`, if those come first.
///
/// It tests every eighth, then the eight in between. That is more tests than a binary search, but
/// they do not wait for each other, and no jump depends on their outcome.
template <std::predicate<std::size_t> Test>
[[nodiscard, FIRN_DETAIL_INLINE]] inline std::size_t count_leading(std::size_t size, Test test) {
  constexpr std::size_t stride = 8;
  std::size_t count = 0;
  if (size < stride) {
    for (std::size_t i = 0; i < size; ++i) count += std::size_t{test(i)};
    return count;
  }
  const std::size_t last = size - stride;
  const auto strides_before = [&](std::size_t i) {
    return std::size_t{test(std::min(i * stride, size) - 1)};
  };
  count = strides_before(1) + strides_before(2) + strides_before(3);
  for (std::size_t i = 4; i * stride < size; ++i) count += strides_before(i);
  const std::size_t first = std::min(count * stride, last);
  count = first;
  for (std::size_t i = 0; i < stride; ++i) count += std::size_t{test(first + i)};
  return count;
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_SEARCH_H_
