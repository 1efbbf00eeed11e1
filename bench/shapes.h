// The seven graphs of "Reference Counting Deeply Immutable Data Structures with Cycles", each made
// of exactly `size` nodes with two edges, for any kind of handle.

#ifndef FIRN_BENCH_SHAPES_H_
#define FIRN_BENCH_SHAPES_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace firn::bench {

template <class Heap>
concept node_heap = requires(typename Heap::handle node) {
  node = Heap::make(node, node);
  Heap::edit(node).first = node;
  Heap::edit(node).second = node;
};

template <node_heap Heap>
class shapes {
 public:
  using handle = typename Heap::handle;

  static handle list(std::size_t size) {
    handle head{};
    for (std::size_t i = 0; i < size; ++i) head = Heap::make(std::move(head), {});
    return head;
  }

  template <bool Reversed>
  static handle doubly_linked(std::size_t size) {
    handle head = Heap::make({}, {});
    handle tail = head;
    for (std::size_t i = 1; i < size; ++i) {
      auto& last = Heap::edit(tail);
      if constexpr (Reversed) {
        tail = last.second = Heap::make(std::move(tail), {});
      } else {
        tail = last.first = Heap::make({}, std::move(tail));
      }
    }
    return head;
  }

  static handle tree(std::size_t size) { return subtree(size, {}); }

  static handle leaves_to_root(std::size_t size) {
    handle root = Heap::make({}, {});
    Heap::edit(root).first = subtree(size - 1, root);
    return root;
  }

  static handle parent_pointers(std::size_t size) { return child_of({}, size); }

  /// Each branch is a list of four nodes, with a child under each.
  static handle four_way_tree(std::size_t size) {
    const std::size_t width = std::min<std::size_t>(size, 4);
    handle branch{};
    for (std::size_t i = 0; i < width; ++i) {
      branch = Heap::make(std::move(branch), four_way_tree((size - width + i) / width));
    }
    return branch;
  }

  struct shape {
    const char* name;
    handle (*build)(std::size_t size);
  };

  static constexpr std::array<shape, 7> all = {{{"list", list},
                                                {"doubly_linked", doubly_linked<false>},
                                                {"doubly_linked_reversed", doubly_linked<true>},
                                                {"tree", tree},
                                                {"leaves_to_root", leaves_to_root},
                                                {"parent_pointers", parent_pointers},
                                                {"four_way_tree", four_way_tree}}};

 private:
  static handle subtree(std::size_t size, const handle& leaf) {
    if (size == 0) return leaf;
    handle left = subtree(size / 2, leaf);
    return Heap::make(std::move(left), subtree((size - 1) / 2, leaf));
  }

  /// Two nodes hold the three edges: {left, {right, parent}}.
  static handle child_of(const handle& parent, std::size_t size) {
    if (size <= 1) return size == 0 ? handle{} : Heap::make({}, parent);
    handle self = Heap::make({}, {});
    Heap::edit(self).first = child_of(self, (size - 1) / 2);
    Heap::edit(self).second = Heap::make(child_of(self, (size - 2) / 2), parent);
    return self;
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_SHAPES_H_
