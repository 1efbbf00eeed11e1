// The part of a vector's `diff` that compares elements. tree_compare.h finds where to look.

#ifndef FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_DIFF_H_
#define FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_DIFF_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/same.h>
#include <firn/collections/tree/tree_compare.h>

#include <cstddef>
#include <iterator>
#include <ranges>

namespace firn::detail {

/// Narrows a gap between shared subtrees to what differs, and reports that. What is left has the
/// same length on both sides, and is compared position by position, or else is one change.
template <std::ranges::random_access_range R, class F>
bool report_changes(const R& before, index_range a, const R& after, index_range b, F& report) {
  const auto at = [](const R& range, std::size_t index) {
    return range.begin() + static_cast<std::ptrdiff_t>(index);
  };
  auto x = at(before, a.first);
  auto y = at(after, b.first);
  const auto skip_while = [&](bool equal) {
    for (; !a.empty() && !b.empty() && detail::equals(*x, *y) == equal;
         ++x, ++y, ++a.first, ++b.first) {
    }
  };
  skip_while(true);

  if (a.size() != b.size()) {
    auto x_end = at(before, a.last);
    auto y_end = at(after, b.last);
    for (; !a.empty() && !b.empty() && detail::equals(*--x_end, *--y_end); --a.last, --b.last) {
    }
    return visit_and_continue(report, a, b);
  }
  while (!a.empty()) {
    const std::size_t a_first = a.first;
    const std::size_t b_first = b.first;
    skip_while(false);
    if (!visit_and_continue(report, index_range{a_first, a.first}, index_range{b_first, b.first})) {
      return false;
    }
    skip_while(true);
  }
  return true;
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_DIFF_H_
