/// \file
/// Comparing two versions of any collection. Each collection's header includes it.

#ifndef FIRN_DIFF_H_
#define FIRN_DIFF_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>

namespace firn {

/// The positions from `first` up to, but not including, `last`.
struct index_range {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] constexpr std::size_t size() const noexcept { return last - first; }
  [[nodiscard]] constexpr bool empty() const noexcept { return first == last; }
  friend constexpr bool operator==(index_range, index_range) noexcept = default;
};

/// Whether two collections have the same storage, and so are equal. O(1). Equal ones that were
/// built apart are not identical.
template <class C>
  requires requires(const C& collection) { collection.identical_to(collection); }
[[nodiscard]] bool identical(const C& a, const C& b) noexcept {
  return a.identical_to(b);
}

/// Reports how two versions of a collection differ. See the type's `diff_to`.
template <class C, class F>
  requires requires(const C& collection, F& report) { collection.diff_to(collection, report); }
void diff(const C& before, const C& after, F&& report) {
  before.diff_to(after, report);
}

}  // namespace firn

#endif  // FIRN_DIFF_H_
