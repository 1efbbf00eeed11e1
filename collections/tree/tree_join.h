// Makes a tree from ranges of others. It knows nothing of the elements, so the caller makes the new
// leaves.

#ifndef FIRN_COLLECTIONS_TREE_TREE_JOIN_H_
#define FIRN_COLLECTIONS_TREE_TREE_JOIN_H_

#include <firn/collections/tree/tree.h>

#include <cstddef>
#include <span>

namespace firn::detail {

/// The elements `[from, to)` of a tree.
struct tree_range {
  const tree* source;
  std::size_t from;
  std::size_t to;
  bool is_solid = false;  // Known to have no thin node on its right spine.
};

/// The same of a leaf.
struct leaf_range {
  header* source;
  std::size_t from;
  std::size_t to;
};

/// Makes a leaf of `count` elements of the ranges taken end to end, after the first `skip`.
using leaf_maker = piece (*)(std::span<const leaf_range> ranges, std::size_t skip,
                             std::size_t count);

/// The ranges end to end, as a balanced tree that shares all but O(log n) nodes for each of them.
[[nodiscard]] tree join(std::span<const tree_range> ranges, const tree_kind& kind,
                        leaf_maker make_leaf);

using range_sink = absl::FunctionRef<void(const tree_range&)>;

/// The same for those that `produce` gives, one by one. Each tree need only last for that call.
[[nodiscard]] tree join(absl::FunctionRef<void(range_sink)> produce, const tree_kind& kind,
                        leaf_maker make_leaf);

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_TREE_JOIN_H_
