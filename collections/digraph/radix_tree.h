// A persistent array of nodes, most of which may be null, in a tree of directories.
//
// An update copies a path, and a graph's update copies two. So this tree is narrow: eight
// children to a node take the fewest bytes for a path.

#ifndef FIRN_COLLECTIONS_DIGRAPH_RADIX_TREE_H_
#define FIRN_COLLECTIONS_DIGRAPH_RADIX_TREE_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/keyed/trie.h>

#include <array>
#include <cstddef>

namespace firn::detail {

class radix_tree {
 public:
  static constexpr unsigned bits = 3;

  /// The way to one item. Indexed by height; the item is at 0.
  struct path {
    std::array<header*, 11> nodes;
    unsigned owned;  // Nodes from this height up may be written.
  };

  constexpr radix_tree() noexcept = default;

  [[nodiscard]] header* root() const noexcept { return root_.target(); }

  [[nodiscard]] header* get(std::size_t index) const noexcept {
    header* node = (index >> (bits * height_)) == 0 ? root() : nullptr;
    for (unsigned level = height_; level > 0 && node != nullptr; --level)
      node = child(node, slot_for(index, level));
    return node;
  }

  /// Starts fetching the whole of each node on the way to two items, and those too.
  void fetch_paths(std::array<std::size_t, 2> indices) const noexcept {
    std::array<header*, 2> nodes = {root(), root()};
    for (unsigned level = height_; level > 0; --level) {
      for (std::size_t i = 0; i < 2; ++i) {
        if (nodes[i] != nullptr) nodes[i] = child(nodes[i], slot_for(indices[i], level));
        prefetch<192>(nodes[i]);
      }
    }
  }

  /// Finds the item, after growing the tree to reach it. It may be written if `owned` is 0.
  [[nodiscard]] path claim(std::size_t index);

  /// Takes a claimed path. If it throws, nothing changed.
  void install(std::size_t index, const path& way, node_ptr item);

  /// Calls `visit(index, ours, theirs)` wherever the items are not the same node, in order.
  using visitor = absl::FunctionRef<void(std::size_t, header*, header*)>;
  void for_each_unshared(const radix_tree& other, visitor visit) const;

  void immortalize() const;

 private:
  struct subtree;

  static unsigned slot_for(std::size_t index, unsigned level) noexcept {
    return (index >> (bits * (level - 1))) & ((1U << bits) - 1);
  }
  static header* child(header* node, unsigned slot) noexcept {
    return reinterpret_cast<header*>(directory::of(node).slots()[slot]);
  }

  node_ptr root_;
  unsigned height_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_RADIX_TREE_H_
