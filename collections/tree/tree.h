// A B-tree that counts its elements. It is the body of `vector`, and, with keys in its branches, of
// the sorted containers. This is the part that needs no knowledge of the elements.
//
// Invariants:
//   1. All leaves are at one depth, and no node is empty. A root branch has two children or more.
//   2. A node that is not on the right spine is at least 3/8 full, so the height is logarithmic.
//   3. The children of a dense branch are dense. Keyed branches are never dense.

#ifndef FIRN_COLLECTIONS_TREE_TREE_H_
#define FIRN_COLLECTIONS_TREE_TREE_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/nodes/leaf.h>
#include <firn/collections/tree/branch.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace firn::detail {

/// How wide nodes are.
struct tree_shape {
  unsigned leaf_bits;
  unsigned branch_bits;

  [[nodiscard]] constexpr std::size_t capacity(std::size_t height) const noexcept {
    return std::size_t{1} << (height == 0 ? leaf_bits : branch_bits);
  }
  [[nodiscard]] constexpr std::size_t least(std::size_t height) const noexcept {
    return std::max<std::size_t>(capacity(height) * 3 / 8, height == 0 ? 1 : 2);
  }
  /// A full node of this height holds `1 << bits(height)` elements.
  [[nodiscard]] constexpr std::size_t bits(std::size_t height) const noexcept {
    return std::min<std::size_t>(leaf_bits + (height * branch_bits), 63);
  }
  [[nodiscard]] constexpr bool has_wide_ends(std::size_t height) const noexcept {
    return bits(height) > 30;
  }
};

/// All that an update needs to know about one type of tree.
struct tree_kind : tree_shape {
  birth (*branch_birth)();
  word (*key_of)(header* leaf) noexcept;
  bool keyed;
  bool is_mutable;
};

/// A subtree, on its way into a branch.
struct piece {
  node_ptr node;
  std::size_t size = 0;
  word key = 0;
};

/// The way from a root to one leaf. Indexed by height.
struct tree_path {
  static constexpr std::size_t highest = 50;

  header* nodes[highest];
  std::uint8_t slots[highest];
  std::size_t position;  // Within the leaf.
  std::size_t owned;     // Set by `tree::claim`: nodes from this height up may be written.
};

/// Replaces `removed` adjacent children of a branch with up to two others.
struct tree_change {
  std::size_t first = 0;
  std::size_t removed = 1;
  std::size_t count = 0;
  std::array<piece, 2> added;

  void add(piece next) noexcept { added[count++] = std::move(next); }
};

class tree {
 public:
  static constexpr std::size_t max_size = (std::size_t{1} << 48U) - 1;

  constexpr tree() noexcept = default;
  tree(node_ptr root, std::size_t size, std::size_t height) noexcept
      : root_(std::move(root)), packed_((size << size_shift) | height) {
    if (height > 0 && branch::of(root_.target()).relaxed) packed_ |= relaxed_flag;
  }
  tree(const tree&) noexcept = default;
  tree(tree&& other) noexcept
      : root_(std::move(other.root_)), packed_(std::exchange(other.packed_, 0)) {}
  tree& operator=(tree other) noexcept {
    std::swap(root_.slot(), other.root_.slot());
    std::swap(packed_, other.packed_);
    return *this;
  }
  ~tree() = default;

  [[nodiscard]] header* root() const noexcept { return root_.target(); }
  [[nodiscard]] std::size_t size() const noexcept { return packed_ >> size_shift; }
  [[nodiscard]] std::size_t height() const noexcept { return packed_ & (relaxed_flag - 1); }

  /// The leaf that holds `index`, which becomes the position within it. Calls `step(node, height,
  /// slot)` at each branch on the way.
  template <tree_shape Shape, class Step>
  header* descend(std::size_t& index, Step step) const noexcept {
    header* node = root();
    std::size_t level = height();
    const auto radix_step = [&](std::size_t from) {
      const std::size_t slot = (index >> Shape.bits(from - 1)) & (Shape.capacity(1) - 1);
      step(node, from, slot);
      node = branch::of(node).children()[slot];
    };
    if ((packed_ & relaxed_flag) != 0) {
      const auto relaxed_step = [&](const auto& all) {
        const std::size_t slot = all.slot_for(index);
        index -= all.start_of(slot);
        step(node, level, slot);
        node = branch::of(node).children()[slot];
        return --level > 0 && branch::of(node).relaxed;
      };
      bool relaxed = true;
      constexpr std::size_t highest_narrow = (30 - Shape.leaf_bits) / Shape.branch_bits;
      while (level > highest_narrow && relaxed) [[unlikely]]
        relaxed = relaxed_step(branch::of(node).ends_as<wide_ends>());
      while (relaxed && level > 1) relaxed = relaxed_step(branch::of(node).ends_as<narrow_ends>());
      static_assert(Shape.bits(1) < 15);
      if (relaxed) return relaxed_step(branch::of(node).ends_as<short_ends>()), node;
    }
    // Unrolled, so that the shifts are constants.
    if (level >= 2) {
      if (level >= 3) {
        for (; level > 3; --level) radix_step(level);
        radix_step(3);
      }
      radix_step(2);
    }
    if (level >= 1) radix_step(1);
    index &= Shape.capacity(0) - 1;
    return node;
  }

  template <tree_shape Shape>
  header* leaf_for(std::size_t& index) const noexcept {
    return descend<Shape>(index, [](header*, std::size_t, std::size_t) {});
  }

  template <tree_shape Shape>
  void find(std::size_t index, tree_path& path) const noexcept {
    path.nodes[0] = descend<Shape>(index, [&](header* node, std::size_t level, std::size_t slot) {
      path.nodes[level] = node;
      path.slots[level] = static_cast<std::uint8_t>(slot);
    });
    path.position = index;
  }

  /// Sets `path.owned`. Returns whether the leaf is.
  bool claim(tree_path& path, bool is_mutable) noexcept {
    std::size_t level = height() + 1;
    while (level > 0 && owns(path.nodes[level - 1], is_mutable)) {
      if (--level > 0) branch::of(path.nodes[level]).detach();
    }
    path.owned = level;
    return level == 0;
  }

  /// Whether nobody else can reach the leaf. Unlike `claim`, this changes nothing.
  [[nodiscard]] bool is_sole(const tree_path& path) const noexcept {
    for (std::size_t level = height(); level > 0; --level) {
      header* node = path.nodes[level];
      if (!owns(node, false) || !branch::of(node).family.is_lone()) return false;
    }
    return owns(path.nodes[0], false);
  }

  /// Whether the leaf may change its size without any branch being rebuilt.
  [[nodiscard]] bool can_resize(const tree_path& path) const noexcept {
    return height() == 0 || branch::of(path.nodes[1]).relaxed;
  }

  /// Records that the owned node below `level` grows by `growth`.
  void adjust(const tree_path& path, std::size_t level, std::ptrdiff_t growth) noexcept {
    for (const std::size_t top = height(); level <= top; ++level) {
      branch& node = branch::of(path.nodes[level]);
      if (node.relaxed) node.move_ends(path.slots[level], growth);
    }
    grow(growth);
  }

  /// Records that it now begins with `key`.
  void rekey(const tree_path& path, std::size_t level, word key) const noexcept {
    for (; level <= height(); ++level) {
      branch::of(path.nodes[level]).keys()[path.slots[level]] = key;
      if (path.slots[level] != 0) break;
    }
  }

  void grow(std::ptrdiff_t growth) noexcept { packed_ += static_cast<word>(growth) << size_shift; }

  /// Takes a full leaf in at the end, if the tree is dense and its owned last branch has room.
  bool try_append(tree& full_leaf, bool is_mutable) noexcept {
    if ((packed_ & relaxed_flag) != 0 || height() == 0) return false;
    header* node = root();
    while (owns(node, is_mutable) && branch::of(node).family.is_lone()) {
      branch& here = branch::of(node);
      if (here.height > 1) {
        node = here.children()[here.count - 1];
        continue;
      }
      if (here.count == here.room) break;
      here.children()[here.count++] = full_leaf.root_.take();
      packed_ += std::exchange(full_leaf.packed_, 0);
      return true;
    }
    return false;
  }

  /// Whether the node at this height of the path is on the right spine.
  [[nodiscard]] bool on_right_spine(const tree_path& path, std::size_t level) const noexcept;

  /// Changes the leaves at the end of a claimed path, and rebalances. If it throws, nothing
  /// changed.
  void apply(const tree_path& path, tree_change&& change, std::ptrdiff_t growth,
             const tree_kind& kind);

  /// This tree with another leaf, of the same size, at the end of the path. Needs no claim.
  [[nodiscard]] tree with_leaf(const tree_path& path, node_ptr leaf, word key,
                               const tree_kind& kind) const {
    tree result;
    result.root_ =
        height() == 0 ? std::move(leaf) : copy_path(path, height(), std::move(leaf), key, kind);
    result.packed_ = packed_;
    return result;
  }

  /// The same in place, on a claimed path. If it throws, nothing changed.
  void swap_leaf(const tree_path& path, node_ptr leaf, word key, const tree_kind& kind);

  /// Makes the count of every node stick.
  void immortalize() const;

  /// Shows `f` the root. A tree whose root it takes away is empty.
  void trace(auto&& f) const {
    if (root() == nullptr) return;
    f(root_);
    if (root() == nullptr) const_cast<tree*>(this)->packed_ = 0;
  }

  /// Checks the invariants, for tests.
  [[nodiscard]] bool invariant(tree_shape shape) const noexcept;

 private:
  static constexpr word relaxed_flag = 128;
  static constexpr unsigned size_shift = 8;

  /// Copies the branches of the path up to the height `top`. Leaves their least key in `key`.
  static node_ptr copy_path(const tree_path& path, std::size_t top, node_ptr leaf, word& key,
                            const tree_kind& kind);

  node_ptr root_;
  word packed_ = 0;  // size | relaxed | height
};

/// The elements under a node.
[[nodiscard]] std::size_t size_of(header* node, std::size_t height, tree_shape shape) noexcept;

/// A child of a branch, without a count of its own.
struct child_view {
  header* node;
  std::size_t size;
  word key;
};

[[nodiscard]] child_view child_of(header* node, std::size_t slot, tree_shape shape) noexcept;

/// A branch of this height that has no counts for its children yet. If it is dense, it has room for
/// `room` of them at least.
[[nodiscard]] piece make_branch(std::span<const child_view> children, std::size_t height,
                                const tree_kind& kind, std::size_t room = 0);

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_TREE_H_
