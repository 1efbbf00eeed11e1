// Updates and compares radix trees.
//
// An update takes two steps. `claim` finds how much of the path is owned. `install` copies the rest
// from the bottom up, and changes the tree only at the end. A copy shares its other children with
// the original as kin (see kin.h).

#include <firn/collections/digraph/radix_tree.h>

#include <algorithm>
#include <utility>

namespace firn::detail {

namespace {

header* new_radix_node() {
  header* made = directory::make(radix_tree::bits, plain_directory_birth(), false);
  std::fill_n(directory::of(made).slots(), 1U << radix_tree::bits, 0);
  return made;
}

/// A copy with no count for one slot.
header* copy_radix_node(header* original, unsigned slot) {
  directory& old = directory::of(original);
  header* made = directory::copy_bytes(original, {static_cast<type_id>(original->type)}, false);
  old.family.add_copy(original, directory::of(made).family, slot_range(slot, 1),
                      [&old](slot_set which) { old.retain_children(which); });
  return made;
}

void set_radix_child(header* node, unsigned slot, node_ptr child) noexcept {
  directory::of(node).slots()[slot] = reinterpret_cast<word>(child.take());
  directory::of(node).owners |= slot_range(slot, 1);
}

}  // namespace

/// One that is lower than its place lies at the start of it.
struct radix_tree::subtree {
  header* node;
  unsigned height;

  [[nodiscard]] subtree part(unsigned slot, unsigned level) const noexcept {
    if (node == nullptr || height < level) return {slot == 0 ? node : nullptr, height};
    return {child(node, slot), height - 1};
  }

  void compare(subtree other, unsigned level, std::size_t index, visitor visit) const {
    if (node == other.node) return;
    if (level == 0) return visit(index, node, other.node);
    for (unsigned slot = 0; slot < 1U << bits; ++slot)
      part(slot, level).compare(other.part(slot, level), level - 1, (index << bits) + slot, visit);
  }
};

radix_tree::path radix_tree::claim(std::size_t index) {
  if (root() == nullptr) height_ = 0;
  for (; (index >> (bits * height_)) != 0; ++height_) {
    if (root() == nullptr) continue;
    header* above = new_radix_node();
    set_radix_child(above, 0, std::exchange(root_, node_ptr::adopt(above)));
  }
  path way;
  way.owned = height_ + 1;
  header* node = root();
  for (unsigned level = height_;; --level) {
    way.nodes[level] = node;
    const bool is_owned = way.owned == level + 1 && node != nullptr && owns(node, false);
    if (is_owned) way.owned = level;
    if (level == 0) return way;
    if (node == nullptr) continue;
    directory& here = directory::of(node);
    if (is_owned) here.family.detach([&here](slot_set which) { here.retain_children(which); });
    node = child(node, slot_for(index, level));
  }
}

void radix_tree::install(std::size_t index, const path& way, node_ptr item) {
  for (unsigned level = 1; level <= height_; ++level) {
    const unsigned slot = slot_for(index, level);
    header* node = way.nodes[level];
    if (level >= way.owned) {
      const node_ptr replaced = node_ptr::adopt(child(node, slot));
      return set_radix_child(node, slot, std::move(item));
    }
    node = node != nullptr ? copy_radix_node(node, slot) : new_radix_node();
    set_radix_child(node, slot, std::exchange(item, node_ptr::adopt(node)));
  }
  root_ = std::move(item);
}

void radix_tree::for_each_unshared(const radix_tree& other, visitor visit) const {
  subtree{root(), height_}.compare({other.root(), other.height_}, std::max(height_, other.height_),
                                   0, visit);
}

void radix_tree::immortalize() const {
  if (root() == nullptr) return;
  make_endless(root());
  const auto stick_all = [](const auto& again, header* node, unsigned level) -> void {
    stick(node);
    if (level == 0) return;
    for_each_slot(directory::of(node).owners,
                  [&](unsigned slot) { again(again, child(node, slot), level - 1); });
  };
  stick_all(stick_all, root(), height_);
}

}  // namespace firn::detail
