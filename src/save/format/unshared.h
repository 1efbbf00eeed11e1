// Compares two trees that share subtrees, without entering what they share.

#ifndef FIRN_SRC_SAVE_FORMAT_UNSHARED_H_
#define FIRN_SRC_SAVE_FORMAT_UNSHARED_H_

#include <algorithm>
#include <concepts>
#include <utility>
#include <vector>

namespace firn::detail::saving {

/// `order(node)` is higher for a parent than for its children, and tells nodes apart.
/// `open(node, side, push)` gets each node that only one side has, 0 for `a`. It calls `push` on
/// the children, and returns false to give up. So does this function then, or if one side has a
/// node twice.
template <class Node>
bool for_each_unshared_node(Node a, Node b, auto order, auto open) {
  using place = std::pair<Node, unsigned>;
  const auto is_lower = [&](const place& x, const place& y) {
    return order(x.first) < order(y.first);
  };
  std::vector<place> heap;
  const auto push = [&](Node node, unsigned side) {
    heap.emplace_back(node, side);
    std::ranges::push_heap(heap, is_lower);
  };
  push(a, 0);
  push(b, 1);
  while (!heap.empty()) {
    const place top = heap.front();
    unsigned sides = 0;
    for (; !heap.empty() && heap.front().first == top.first; heap.pop_back()) {
      if ((sides & (1U << heap.front().second)) != 0) return false;
      sides |= 1U << heap.front().second;
      std::ranges::pop_heap(heap, is_lower);
    }
    if (sides != 3 && !open(top.first, top.second, [&](Node child) { push(child, top.second); }))
      return false;
  }
  return true;
}

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_UNSHARED_H_
