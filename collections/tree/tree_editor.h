// The updates of a `tree` that touch elements. Each takes a path that `tree::find` or a search by
// key has filled, and changes nothing if it throws.

#ifndef FIRN_COLLECTIONS_TREE_TREE_EDITOR_H_
#define FIRN_COLLECTIONS_TREE_TREE_EDITOR_H_

#include <firn/collections/nodes/leaf.h>
#include <firn/collections/nodes/modify.h>
#include <firn/collections/tree/tree.h>
#include <firn/collections/tree/tree_join.h>

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

namespace firn::detail {

template <class T>
inline constexpr tree_shape shape_for = {node_shape<T>::leaf_bits, node_shape<T>::branch_bits};

/// `Keys::of(leaf)` gives the key by which a branch knows a leaf; `void` for none.
template <class T, class Keys, bool Mutable>
class tree_editor {
  using node = leaf<T>;

  static consteval auto branch_birth() {
    if constexpr (holds_edges<T>) {
      return type_code<branch_layout<T, Keys>>::born;
    } else {
      return plain_branch_birth;
    }
  }

  static word key_of([[maybe_unused]] header* source) noexcept {
    if constexpr (std::is_void_v<Keys>) {
      return 0;
    } else {
      return Keys::of(source);
    }
  }

 public:
  static constexpr std::size_t capacity = shape_for<T>.capacity(0);
  [[FIRN_DETAIL_PER_MODULE]] static constexpr tree_kind kind = {
      shape_for<T>, branch_birth(), key_of, !std::is_void_v<Keys>, Mutable};

  [[nodiscard]] static node_ptr empty_leaf(std::size_t room) {
    return node::make(Mutable, room, capacity);
  }

  /// Makes the leaf writable, and returns its elements.
  static T* writable(tree& target, tree_path& path) {
    node& old = node::of(path.nodes[0]);
    if (target.claim(path, Mutable) && old.is_lone()) [[likely]]
      return old.data();
    return swap_leaf(target, path,
                     node::revised(path.nodes[0], old.size, 0, nullptr, Mutable, false, capacity));
  }

  /// Calls `edit` with the place of the element. See modify.h.
  template <std::invocable<place<T>> Edit>
  static outcome modify(tree& target, tree_path& path, Edit edit) {
    node& old = node::of(path.nodes[0]);
    T& element = old.data()[path.position];
    const bool owned = target.claim(path, false) && old.holds_alone(path.position);
    pin held(target.root());
    if (owned) {
      const outcome result = edit(place<T>{element});
      held.end(target.root());
      require_still_sole(target.is_sole(path) && old.holds_alone(path.position));
      return result;
    }
    node_ptr copy = node::with_own(path.nodes[0], path.position, capacity);
    const outcome result =
        edit(place<T>{node::of(copy).data()[path.position], std::addressof(element)});
    held.end(target.root());
    if (result != outcome::changed) return result;
    target.claim(path, false);
    swap_leaf(target, path, std::move(copy));
    return result;
  }

  static T& replace(const editing<Mutable>& mode, tree& target, tree_path& path, T& value) {
    node& old = node::of(path.nodes[0]);
    const std::size_t at = path.position;
    if (target.claim(path, Mutable) && movable_in_place<T> &&
        (mode.shares_elements ? old.holds_alone(at) : old.is_lone())) {
      old.replace(at, value);
      rekey(target, path);
      return old.data()[at];
    }
    return swap_leaf(target, path, revised(mode, path, old.size, value))[at];
  }

  /// The same as a new tree, which saves counting the root.
  [[nodiscard]] static tree replaced(const tree& source, const tree_path& path, T& value) {
    if (source.height() > 2) {  // Such a tree is not in the cache.
      prefetch<std::min<std::size_t>(64 + (capacity * sizeof(T)), 576)>(path.nodes[0]);
      prefetch<branch::bytes_for(branch::widest, false)>(path.nodes[1]);
    }
    node_ptr made = revised(frozen_nodes, path, leaf_size(path.nodes[0]), value);
    const word key = key_of(made.target());
    return source.with_leaf(path, std::move(made), key, kind);
  }

  /// The position may be the end of the leaf. An empty tree needs no path.
  static T& insert(tree& target, tree_path& path, T& value) {
    if (target.size() == 0) {
      piece first = leaf_of({run<T>{std::addressof(value), 1, true}}, 0, 1, 1);
      target = tree(std::move(first.node), 1, 0);
      return *node::of(target.root()).data();
    }
    node& old = node::of(path.nodes[0]);
    const bool in_place = target.claim(path, Mutable) && old.is_lone() && movable_in_place<T> &&
                          target.can_resize(path);
    if (!in_place || old.size == old.capacity) return insert_slowly(target, path, value, in_place);
    target.adjust(path, 1, 1);  // First, because the leaf may still be on its way from memory.
    old.insert(path.position, value);
    rekey(target, path);
    return old.data()[path.position];
  }

  static void erase(tree& target, tree_path& path) {
    node& old = node::of(path.nodes[0]);
    const std::size_t left = old.size - 1U;
    const bool owned = target.claim(path, Mutable) && old.is_lone();
    const bool thin = left < kind.least(0) && !target.on_right_spine(path, 0);
    if (owned && !thin && left != 0 && movable_in_place<T> && target.can_resize(path)) {
      target.adjust(path, 1, -1);
      old.erase(path.position);
      return rekey(target, path);
    }
    run<T> before;
    run<T> after;
    tree_change change = change_at(target, path);
    if (thin) {
      const bool has_left = change.first > 0;
      node& sibling = node::of(branch::of(path.nodes[1]).children()[has_left ? --change.first : 1]);
      (has_left ? before : after) = sibling.part(0, sibling.size);
      change.removed = 2;
    }
    const std::size_t total = left + before.size + after.size;
    add_leaves(change,
               {before, old.part(0, path.position), old.part(path.position + 1, old.size), after},
               total, total / 2, 0);
    target.apply(path, std::move(change), -1, kind);
  }

  /// Puts `added`, of at most a leaf's worth, in the place of `removed` elements. Does nothing, and
  /// returns false, unless those are all in the path's leaf, and that does not get too thin.
  static bool try_splice(tree& target, tree_path& path, std::size_t removed, run<T> added) {
    node& old = node::of(path.nodes[0]);
    const std::size_t end = path.position + removed;
    const std::size_t total = old.size + added.size - removed;
    if (end > old.size || total < kind.least(0)) return false;
    target.claim(path, Mutable);
    tree_change change = change_at(target, path);
    add_leaves(change, {old.part(0, path.position), added, old.part(end, old.size)}, total,
               total / 2, 0);
    target.apply(path, std::move(change), static_cast<std::ptrdiff_t>(added.size - removed), kind);
    return true;
  }

  /// Adds a leaf at the end.
  static void push_leaf(tree& target, header* added) {
    const std::size_t size = leaf_size(added);
    if (target.size() == 0) {
      target = tree(node_ptr::share(added), size, 0);
      return;
    }
    tree_path path;
    target.find<shape_for<T>>(target.size() - 1, path);
    target.claim(path, Mutable);
    node& last = node::of(path.nodes[0]);
    tree_change change = change_at(target, path);
    if (last.size >= kind.least(0)) {
      change.add(piece_of(node_ptr::share(path.nodes[0])));
      change.add(piece_of(node_ptr::share(added)));
    } else {
      add_leaves(change, {last.part(0, last.size), node::of(added).part(0, size)}, last.size + size,
                 capacity, 0);
    }
    target.apply(path, std::move(change), static_cast<std::ptrdiff_t>(size), kind);
  }

  /// Removes the last leaf, and returns it as a tree.
  static tree pop_leaf(tree& target) {
    tree_path path;
    target.find<shape_for<T>>(target.size() - 1, path);
    target.claim(path, Mutable);
    tree last(node_ptr::share(path.nodes[0]), leaf_size(path.nodes[0]), 0);
    target.apply(path, change_at(target, path), -static_cast<std::ptrdiff_t>(last.size()), kind);
    return last;
  }

  /// A `leaf_maker`.
  static piece join_leaves(std::span<const leaf_range> ranges, std::size_t skip,
                           std::size_t count) {
    node_ptr made = empty_leaf(count);
    node& target = node::of(made);
    for (const auto& [source, from, to] : ranges) {
      target.append({node::of(source).part(from, to)}, skip, count - target.size);
      skip -= std::min(skip, to - from);
    }
    return piece_of(std::move(made));
  }

 private:
  /// Follows a write in place.
  static void rekey(const tree& target, const tree_path& path) noexcept {
    if (kind.keyed && path.position == 0) target.rekey(path, 1, key_of(path.nodes[0]));
  }

  static piece piece_of(node_ptr made) noexcept {
    header* source = made.target();
    return {std::move(made), leaf_size(source), key_of(source)};
  }

  static piece leaf_of(run_list<T> runs, std::size_t skip, std::size_t count, std::size_t room) {
    node_ptr made = empty_leaf(std::max(count, room));
    node::of(made).append(runs, skip, count);
    return piece_of(std::move(made));
  }

  static tree_change change_at(const tree& target, const tree_path& path) noexcept {
    return {.first = target.height() > 0 ? path.slots[1] : 0U, .added = {}};
  }

  /// Adds no leaf, one, or if they do not fit, two that meet at `cut`.
  static void add_leaves(tree_change& change, run_list<T> runs, std::size_t total, std::size_t cut,
                         std::size_t room) {
    if (total <= capacity) cut = total;
    if (cut > 0) change.add(leaf_of(runs, 0, cut, room));
    if (cut < total) change.add(leaf_of(runs, cut, total - cut, room));
  }

  static node_ptr revised(const editing<Mutable>& mode, const tree_path& path, std::size_t count,
                          T& value) {
    return node::revised(path.nodes[0], count, path.position, std::addressof(value), Mutable,
                         mode.shares_elements, capacity);
  }

  static T* swap_leaf(tree& target, const tree_path& path, node_ptr made) {
    T* data = node::of(made).data();
    const word key = key_of(made.target());
    target.swap_leaf(path, std::move(made), key, kind);
    return data;
  }

  static T& insert_slowly(tree& target, const tree_path& path, T& value, bool in_place) {
    node& old = node::of(path.nodes[0]);
    const std::size_t at = path.position;
    const std::size_t total = old.size + 1U;
    run<T> before = old.part(0, at);
    run<T> after = old.part(at, old.size);
    // A leaf that only needs more room can give its elements up, since nothing fails after that.
    before.movable = after.movable = in_place && total <= capacity;

    // An owner is likely to go on inserting. A copy is likely to be copied again, so it just fits.
    const std::size_t room = path.owned == 0 ? std::min(capacity, 3 * total) : 0;
    const bool appending = at == old.size && target.on_right_spine(path, 0);
    tree_change change = change_at(target, path);
    add_leaves(change, {before, run<T>{std::addressof(value), 1, true}, after}, total,
               appending ? capacity : total / 2, room);

    const std::size_t in_first = change.added[0].size;
    T& added = at < in_first ? node::of(change.added[0].node).data()[at]
                             : node::of(change.added[1].node).data()[at - in_first];
    target.apply(path, std::move(change), 1, kind);
    return added;
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_TREE_EDITOR_H_
