#ifndef FIRN_COLLECTIONS_STATE_ALIGNMENT_H_
#define FIRN_COLLECTIONS_STATE_ALIGNMENT_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/tree/tree_compare.h>

#include <cstddef>
#include <limits>

namespace firn::detail {

/// Stands for the side that has no element.
inline constexpr std::size_t no_index = std::numeric_limits<std::size_t>::max();

using position_test = absl::FunctionRef<bool(std::size_t, std::size_t)>;
using position_visitor = absl::FunctionRef<void(std::size_t, std::size_t)>;

/// Calls `edit(i, j)`, in order, for the fewest replacements, removals and additions that turn the
/// elements `a` of one sequence into the elements `b` of another. It lines up first those that are
/// `shared`, which tells equal neighbours apart, and between them those that are the `same`.
///
/// Linear in the ranges, times the edits. Past 64 of those, not counting one run of additions or
/// removals, it pairs the elements by position instead.
void align(index_range a, index_range b, position_test shared, position_test same,
           position_visitor edit);

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_STATE_ALIGNMENT_H_
