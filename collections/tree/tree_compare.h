// Finds where two trees may differ, without reading an element.

#ifndef FIRN_COLLECTIONS_TREE_TREE_COMPARE_H_
#define FIRN_COLLECTIONS_TREE_TREE_COMPARE_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/tree/tree.h>
#include <firn/diff.h>

#include <cstddef>
#include <initializer_list>

namespace firn::detail {

/// Gets a range on each side, either of which may be empty. Returns whether to go on.
using gap_visitor = absl::FunctionRef<bool(index_range a, index_range b)>;

/// Some trees, end to end.
using tree_row = std::initializer_list<const tree*>;

/// Lines up two sequences by the subtrees that they share, and visits what lies between those.
/// Linear in the nodes that are not shared. False if the visitor stopped.
bool for_each_gap(tree_row a, tree_row b, tree_shape shape, gap_visitor visit);

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_TREE_COMPARE_H_
