// An inner node of a `tree`:  ends, if relaxed | header | branch | children | keys, if keyed
//
// A *dense* branch has only full leaves below it, and only full subtrees before its last. So the
// bits of an index give the way down. A *relaxed* one lists where each child's elements end.
//
// Branches know nothing of the type of element, so the code that handles them is compiled once.

#ifndef FIRN_COLLECTIONS_TREE_BRANCH_H_
#define FIRN_COLLECTIONS_TREE_BRANCH_H_

#include <firn/collections/nodes/kin.h>
#include <firn/collections/nodes/node.h>
#include <firn/collections/tree/ends.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace firn::detail {

struct branch {
  static constexpr std::size_t widest = widest_branch;

  kin family;
  std::uint8_t count;
  std::uint8_t height;  // 1 if the children are leaves.
  bool relaxed;
  bool keyed;
  std::uint8_t room;  // For children. Only a dense branch may have more than `count`.
  bool wide;          // Whether it has `wide_ends`.

  [[nodiscard]] static branch& of(header* node) noexcept { return *node->payload<branch>(); }

  [[nodiscard]] header** children() noexcept { return reinterpret_cast<header**>(this + 1); }

  /// Each child's least key, in the form that the sorted engine chooses.
  [[nodiscard]] word* keys() noexcept { return reinterpret_cast<word*>(children() + count); }

  // These four are for a relaxed branch.

  template <class Ends>
  [[nodiscard]] Ends& ends_as() noexcept {
    return reinterpret_cast<Ends*>(header_of(this))[-1];
  }
  auto with_ends(auto f) noexcept {
    if (height == 1) return f(ends_as<short_ends>());
    if (wide) [[unlikely]]
      return f(ends_as<wide_ends>());
    return f(ends_as<narrow_ends>());
  }
  [[nodiscard]] std::size_t start_of(std::size_t slot) noexcept {
    return with_ends([slot](const auto& all) { return all.start_of(slot); });
  }
  void move_ends(std::size_t slot, std::ptrdiff_t growth) noexcept {
    with_ends([=](auto& all) { all.move(slot, growth); });
  }

  /// The bytes before the header, and those from it on.
  [[nodiscard]] constexpr std::size_t prefix() const noexcept {
    return !relaxed      ? 0
           : height == 1 ? sizeof(short_ends)
           : wide        ? sizeof(wide_ends)
                         : sizeof(narrow_ends);
  }
  [[nodiscard]] static constexpr std::size_t bytes_for(std::size_t room, bool keyed) noexcept {
    return sizeof(header) + sizeof(branch) + ((keyed ? 2 : 1) * room * sizeof(word));
  }
  [[nodiscard]] std::size_t bytes() const noexcept { return bytes_for(room, keyed); }
  [[nodiscard]] std::size_t block_bytes() const noexcept {
    return round_up(prefix() + bytes(), cache_line);
  }

  void retain_children(slot_set slots) noexcept;

  /// Gives counts to a new branch that has our children in all but the `changed` slots, for those.
  void lend_children(branch& copy, slot_set changed, bool is_mutable) noexcept {
    if (is_mutable || !may_have_kin(header_of(this))) return retain_children(~changed);
    family.add_copy(header_of(this), copy.family, changed,
                    [this](slot_set slots) { retain_children(slots); });
  }

  /// Prepares a branch that the caller owns for writing.
  void detach() noexcept {
    family.detach([this](slot_set slots) { retain_children(slots); });
  }

  static void destruct(header* self) noexcept;
  static void deallocate(header* self) noexcept {
    detail::deallocate(reinterpret_cast<std::byte*>(self) - of(self).prefix(),
                       of(self).block_bytes(), alignof(header));
  }

  /// A branch with the layout of `like`, and nothing in it yet.
  [[nodiscard]] static header* make(const branch& like, birth born, bool is_mutable) {
    header* made = new_node(born, is_mutable, like.block_bytes(), alignof(header), like.prefix());
    new (made->payload<branch>())
        branch{{}, like.count, like.height, like.relaxed, like.keyed, like.room, like.wide};
    return made;
  }

  /// A copy that has no counts for its children yet.
  [[nodiscard]] static header* copy_bytes(header* self, birth born, bool is_mutable);
};

/// The first leaf under a node of this height.
[[nodiscard]] inline header* first_leaf(header* node, std::size_t height) noexcept {
  for (; height > 0; --height) node = branch::of(node).children()[0];
  return node;
}

/// Branches above elements that can hold edges, or of all others if `T` is `int`. `Keys::of(leaf)`
/// is the key of a keyed one's child.
template <class T, class Keys>
struct branch_layout {
  using described = collection_node<T>;

  static void for_each_edge(header* self, auto&& f) {
    for (header*& child : std::span(branch::of(self).children(), branch::of(self).count)) {
      if (header* left = trace_pointer(child, f); left != child) child = left;
    }
  }
  static void destruct(header* self) noexcept { branch::destruct(self); }
  static void deallocate(header* self) noexcept { branch::deallocate(self); }

  static header* clone(header* self)
    requires holds_edges<T>
  {
    header* copy = branch::copy_bytes(self, type_code<branch_layout>::born(), true);
    branch::of(copy).retain_children(all_slots);
    return copy;
  }

  /// Keys may point into the leaves, which `thaw` has replaced.
  static void reindex(header* self)
    requires(!std::is_void_v<Keys>)
  {
    branch& node = branch::of(self);
    for (std::size_t i = 0; i < node.count; ++i) {
      node.keys()[i] = Keys::of(first_leaf(node.children()[i], node.height - 1U));
    }
  }
};

/// `type_code::born` of the branches above elements that hold no edges.
[[nodiscard]] birth plain_branch_birth();

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_BRANCH_H_
