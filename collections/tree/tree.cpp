// Carrying a change of leaves up to the root.
//
// At each level, the change is either one child for another, which the branch takes in place or as
// a copy, or a change in the number of children, for which the branch is rebuilt, split or merged.
// Nothing that was there before is written until no later step can fail.

#include <firn/collections/tree/tree.h>

#include <algorithm>

namespace firn::detail {
namespace {

bool is_dense(header* node, std::size_t height, tree_shape shape) noexcept {
  return height == 0 ? leaf_size(node) == shape.capacity(0) : !branch::of(node).relaxed;
}

child_view view_of(const piece& owner) noexcept {
  return {owner.node.target(), owner.size, owner.key};
}

/// The children of up to two branches, and one more.
class child_list {
 public:
  void add(child_view child) noexcept { items_[size_++] = child; }
  [[FIRN_DETAIL_FLATTEN]] void add(header* node, std::size_t from, std::size_t to,
                                   tree_shape shape) noexcept {
    child_view* next = items_.data() + std::exchange(size_, size_ + to - from);
    for (std::size_t slot = from; slot < to; ++slot) *next++ = child_of(node, slot, shape);
  }
  [[nodiscard]] std::span<const child_view> all() const noexcept { return {items_.data(), size_}; }

 private:
  std::array<child_view, (2 * branch::widest) + 1> items_;
  std::size_t size_ = 0;
};

piece make_counted(std::span<const child_view> children, std::size_t height,
                   const tree_kind& kind) {
  piece made = make_branch(children, height, kind);
  branch::of(made.node.target()).retain_children(all_slots);
  return made;
}

/// A copy of a branch that has `child` in `slot`. `key` is that of the child, and then of the copy.
[[FIRN_DETAIL_INLINE]] inline header* copy_branch(header* original, unsigned slot, node_ptr& child,
                                                  word& key, const tree_kind& kind) {
  const birth born =
      kind.is_mutable ? kind.branch_birth() : birth{static_cast<type_id>(original->type)};
  header* made = branch::copy_bytes(original, born, kind.is_mutable);
  branch& copy = branch::of(made);
  copy.children()[slot] = child.take();
  if (copy.keyed) {
    copy.keys()[slot] = key;
    key = copy.keys()[0];
  }
  branch::of(original).lend_children(copy, slot_range(slot, 1), kind.is_mutable);
  return made;
}

void stick_all(header* node, std::size_t height) noexcept {
  stick(representative(node));
  if (height == 0) return;
  for (header* child : std::span(branch::of(node).children(), branch::of(node).count)) {
    // A node is stuck before its children, so one that is there twice is passed over at once.
    if (!is_immortal(child)) stick_all(child, height - 1);
  }
}

class update {
 public:
  update(const tree& target, const tree_path& path, std::ptrdiff_t growth, const tree_kind& kind)
      : tree_(target), path_(path), growth_(growth), kind_(kind) {}

  /// Whether the branch at `level`, and so each above it, keeps its layout with this child.
  [[nodiscard]] bool fits(std::size_t level, header* child) const noexcept {
    if (level > tree_.height() || branch::of(path_.nodes[level]).relaxed) return true;
    return is_dense(child, level - 1, kind_) &&
           (growth_ == 0 || tree_.on_right_spine(path_, level - 1));
  }

  /// Turns one child for another into the same change one level up.
  void copy_with(std::size_t level, tree_change& change) const {
    const auto slot = static_cast<unsigned>(change.first);
    piece& child = change.added[0];
    header* made = copy_branch(path_.nodes[level], slot, child.node, child.key, kind_);
    if (branch::of(made).relaxed && growth_ != 0) branch::of(made).move_ends(slot, growth_);
    child.node.slot() = made;
    child.size = unknown;
    change.first = slot_above(level);
  }

  /// Turns any change of the branch at `level` into one of its parent.
  [[nodiscard]] tree_change rebuild(std::size_t level, tree_change& change) const {
    header* original = path_.nodes[level];
    const std::size_t count = branch::of(original).count;
    const std::size_t new_count = count - change.removed + change.count;
    const bool on_spine = tree_.on_right_spine(path_, level);
    tree_change above{.first = slot_above(level), .added = {}};

    // A branch that is too thin takes in a sibling.
    header* left = nullptr;
    header* right = nullptr;
    if (new_count < kind_.least(level) && !on_spine) {
      header** siblings = branch::of(path_.nodes[level + 1]).children();
      if (above.first == 0) {
        right = siblings[1];
      } else {
        left = siblings[--above.first];
      }
      above.removed = 2;
    }

    child_list list;
    if (left != nullptr) list.add(left, 0, branch::of(left).count, kind_);
    list.add(original, 0, change.first, kind_);
    for (piece& added : std::span(change.added.data(), change.count)) {
      if (added.size == unknown) added.size = size_of(added.node.target(), level - 1, kind_);
      list.add(view_of(added));
    }
    list.add(original, change.first + change.removed, count, kind_);
    if (right != nullptr) list.add(right, 0, branch::of(right).count, kind_);

    const std::span<const child_view> all = list.all();
    const std::size_t unmoved = left == nullptr ? change.first : 0;
    if (all.size() > kind_.capacity(level)) {
      // Growth at the very end leaves a full branch behind, and so keeps a dense tree dense.
      const bool appending = on_spine && change.first + change.removed == count;
      const std::size_t cut = appending ? kind_.capacity(level) : all.size() / 2;
      above.add(make_branch(all.first(cut), level, kind_));
      count_children(above.added[0], original, std::min(unmoved, cut));
      above.add(make_counted(all.subspan(cut), level, kind_));
    } else if (!all.empty()) {
      const bool filling = level == 1 && on_spine && level >= path_.owned && new_count > count;
      above.add(make_branch(all, level, kind_,
                            filling ? std::min(4 * all.size() + 4, kind_.capacity(1)) : 0));
      header* made = above.added[0].node.target();
      if (above.removed == 1 && level >= path_.owned && fits(level + 1, made)) {
        steal(original, change);
      } else {
        count_children(above.added[0], original, unmoved);
      }
    }
    return above;
  }

 private:
  static constexpr std::size_t unknown = 0;

  [[nodiscard]] std::size_t slot_above(std::size_t level) const noexcept {
    return level < tree_.height() ? path_.slots[level + 1] : 0;
  }

  /// Gives counts to a new branch whose first `unmoved` children are those of `original`.
  void count_children(const piece& made, header* original, std::size_t unmoved) const noexcept {
    branch& copy = branch::of(made.node.target());
    if (unmoved == 0) return copy.retain_children(all_slots);
    const slot_set changed = all_slots << unmoved;
    copy.retain_children(changed);
    branch::of(original).lend_children(copy, changed, kind_.is_mutable);
  }

  /// Hands the counts of an owned branch, and those of the change, to its replacement.
  static void steal(header* original, tree_change& change) noexcept {
    branch& old = branch::of(original);
    std::fill_n(old.children(), change.first, nullptr);
    std::fill(old.children() + change.first + change.removed, old.children() + old.count, nullptr);
    for (piece& added : change.added) static_cast<void>(added.node.take());
  }

  const tree& tree_;
  const tree_path& path_;
  std::ptrdiff_t growth_;
  const tree_kind& kind_;
};

bool is_sound(header* node, std::size_t height, bool on_spine, tree_shape shape) noexcept {
  const std::size_t fill = height == 0 ? leaf_size(node) : branch::of(node).count;
  if (fill < (on_spine ? 1 : shape.least(height)) || fill > shape.capacity(height)) return false;
  if (height == 0) return true;
  branch& here = branch::of(node);
  for (std::size_t slot = 0; slot < fill; ++slot) {
    const child_view child = child_of(node, slot, shape);
    if (here.height != height || child.size != size_of(child.node, height - 1, shape)) return false;
    if (!here.relaxed && !is_dense(child.node, height - 1, shape)) return false;
    if (here.keyed && height > 1 && child.key != branch::of(child.node).keys()[0]) return false;
    if (!is_sound(child.node, height - 1, on_spine && slot + 1 == fill, shape)) return false;
  }
  return true;
}

}  // namespace

std::size_t size_of(header* node, std::size_t height, tree_shape shape) noexcept {
  if (height == 0) return leaf_size(node);
  branch& here = branch::of(node);
  const std::size_t last = here.count - 1U;
  if (here.relaxed) return here.start_of(here.count);
  const std::size_t in_last =
      height == 1 ? shape.capacity(0) : size_of(here.children()[last], height - 1, shape);
  return (last << shape.bits(height - 1)) + in_last;
}

child_view child_of(header* node, std::size_t slot, tree_shape shape) noexcept {
  branch& here = branch::of(node);
  header* child = here.children()[slot];
  if (here.relaxed) {
    return {child, here.start_of(slot + 1) - here.start_of(slot),
            here.keyed ? here.keys()[slot] : 0};
  }
  const std::size_t below = here.height - 1U;
  const bool full = below == 0 || slot + 1 < here.count;
  return {child, full ? std::size_t{1} << shape.bits(below) : size_of(child, below, shape), 0};
}

piece make_branch(std::span<const child_view> children, std::size_t height, const tree_kind& kind,
                  std::size_t room) {
  const std::size_t full = std::size_t{1} << kind.bits(height - 1);
  const auto full_and_dense = [&](const child_view& child) {
    return child.size == full && (height == 1 || !branch::of(child.node).relaxed);
  };
  const bool relaxed = kind.keyed ||
                       !std::all_of(children.begin(), children.end() - 1, full_and_dense) ||
                       !is_dense(children.back().node, height - 1, kind);
  room = std::max(children.size(), relaxed ? 0 : room);
  const branch layout = {{},
                         static_cast<std::uint8_t>(children.size()),
                         static_cast<std::uint8_t>(height),
                         relaxed,
                         kind.keyed,
                         static_cast<std::uint8_t>(room),
                         kind.has_wide_ends(height)};
  header* made = branch::make(layout, kind.branch_birth(), kind.is_mutable);
  branch& node = branch::of(made);
  std::size_t size = 0;
  for (std::size_t slot = 0; slot < children.size(); ++slot) {
    node.children()[slot] = children[slot].node;
    size += children[slot].size;
    if (kind.keyed) node.keys()[slot] = children[slot].key;
  }
  if (relaxed) {
    node.with_ends([children](auto& all) {
      for (std::size_t slot = 0, end = 0; slot < children.size(); ++slot)
        all.set(slot, end += children[slot].size);
      all.finish(children.size());
    });
  }
  return {node_ptr::adopt(made), size, children.front().key};
}

bool tree::on_right_spine(const tree_path& path, std::size_t level) const noexcept {
  while (++level <= height()) {
    if (path.slots[level] + 1U != branch::of(path.nodes[level]).count) return false;
  }
  return true;
}

void tree::apply(const tree_path& path, tree_change&& change, std::ptrdiff_t growth,
                 const tree_kind& kind) {
  const update step(*this, path, growth, kind);
  for (std::size_t level = 1; level <= height(); ++level) {
    piece& child = change.added[0];
    if (change.removed != 1 || change.count != 1 || !step.fits(level, child.node.target())) {
      change = step.rebuild(level, change);
    } else if (level < path.owned) {
      step.copy_with(level, change);
    } else {
      std::swap(branch::of(path.nodes[level]).children()[change.first], child.node.slot());
      adjust(path, level, growth);
      if (kind.keyed) rekey(path, level, child.key);
      return;
    }
  }

  std::size_t level = height();
  node_ptr top = std::move(change.added[0].node);
  if (change.count == 2) {
    const std::array halves = {child_view{top.target(), change.added[0].size, change.added[0].key},
                               view_of(change.added[1])};
    top = make_counted(halves, ++level, kind).node;
  }
  for (; change.count != 0 && level > 0 && branch::of(top.target()).count == 1; --level) {
    top = node_ptr::share(branch::of(top.target()).children()[0]);
  }
  *this = tree(std::move(top), size() + static_cast<std::size_t>(growth),
               change.count != 0 ? level : 0);
}

node_ptr tree::copy_path(const tree_path& path, std::size_t top, node_ptr leaf, word& key,
                         const tree_kind& kind) {
  for (std::size_t level = 1; level <= top; ++level) {
    header* made = copy_branch(path.nodes[level], path.slots[level], leaf, key, kind);
    leaf.slot() = made;
  }
  return leaf;
}

void tree::swap_leaf(const tree_path& path, node_ptr leaf, word key, const tree_kind& kind) {
  const std::size_t level = std::max<std::size_t>(path.owned, 1);
  node_ptr copy = copy_path(path, level - 1, std::move(leaf), key, kind);
  if (level > height()) return std::swap(root_.slot(), copy.slot());
  std::swap(branch::of(path.nodes[level]).children()[path.slots[level]], copy.slot());
  if (kind.keyed) rekey(path, level, key);
}

void tree::immortalize() const {
  if (root() == nullptr) return;
  make_endless(root());
  stick_all(root(), height());
}

bool tree::invariant(tree_shape shape) const noexcept {
  if (root() == nullptr) return packed_ == 0;
  return (height() == 0 || branch::of(root()).count >= 2) &&
         size_of(root(), height(), shape) == size() && is_sound(root(), height(), true, shape);
}

}  // namespace firn::detail
