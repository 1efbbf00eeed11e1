// Decides which elements of two sequences `changes` compares with each other.

#ifndef FIRN_SRC_STATE_ALIGNMENT_H_
#define FIRN_SRC_STATE_ALIGNMENT_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/tree/tree_compare.h>

#include <cstddef>
#include <limits>

namespace firn::detail {

/// Stands for the side that has no element.
inline constexpr std::size_t no_index = std::numeric_limits<std::size_t>::max();

using position_test = absl::FunctionRef<bool(std::size_t, std::size_t)>;
using position_visitor = absl::FunctionRef<void(std::size_t, std::size_t)>;

/// Lines up the elements `a` of one sequence with the elements `b` of another, by the fewest
/// replacements, removals and additions: first those that are `shared`, and between them those that
/// are `alike`. Calls `visit(i, j)`, in order, for all but the shared.
///
/// Linear in the ranges. It looks 64 edits ahead, so where more lie close together, not counting
/// one run of additions or removals, it pairs the elements by position.
void align(index_range a, index_range b, position_test shared, position_test alike,
           position_visitor visit);

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_ALIGNMENT_H_
