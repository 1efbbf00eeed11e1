// The trees of vectors and sorted containers, as pieces: a leaf is a run, and a branch is a group.
//
// Where the nodes of this program have the sizes that the writer's had, each piece becomes one node
// again. Otherwise pieces are joined, which shares all but the nodes at their seams.

#ifndef FIRN_SRC_SAVE_CODECS_PIECES_H_
#define FIRN_SRC_SAVE_CODECS_PIECES_H_

#include <firn/collections/tree/tree_editor.h>
#include <firn/src/save/codecs/codec.h>

#include <span>
#include <vector>

namespace firn::detail::saving {

/// Its root may be a branch with one child, as on the right spine of a larger tree.
[[nodiscard]] inline tree tree_of(const loaded& piece) noexcept {
  return {piece.node, piece.shape >> 8U, piece.shape & 0xffU};
}

[[nodiscard]] inline loaded piece_from(const tree& whole) noexcept {
  return {node_ptr::share(whole.root()), tree_shape_of(whole.size(), whole.height())};
}

/// Without such a root.
[[nodiscard]] tree whole_tree_of(const loaded& piece) noexcept;

/// `parts` end to end. None is empty. After a fault, the result is.
[[nodiscard]] tree concatenate(loader& from, std::span<const tree> parts, const tree_kind& kind,
                               leaf_maker make_leaf);

/// Links to the children of a branch.
void write_group(writer& out, const item& subject, tree_shape shape);

[[nodiscard]] inline item item_of(const record_kind* kind, const tree& whole) noexcept {
  return {kind, whole.root(), nullptr, tree_shape_of(whole.size(), whole.height())};
}

/// `Entries` has `write(out, entry)` and `make(from, how, in)`, which gives an optional.
template <class T, class Keys, class Entries>
struct tree_pieces {
  using node = leaf<T>;

  static record_form write(writer& out, const item& subject) {
    if ((subject.shape & 0xffU) != 0)
      return write_group(out, subject, shape_for<T>), record_form::group;
    node& here = node::of(subject.node);
    if (!here.is_lone() || is_immortal(subject.node)) out.note_aliases();
    out.varint(here.size);
    for (const T& each : here.elements()) prefetch_strings(each);
    for (const T& each : here.elements()) Entries::write(out, each);
    return record_form::run;
  }

  /// One for each link of a group, or each leaf that a run fills. None after a fault.
  static std::vector<tree> parts_of(loader& from, const plan& how, record& found) {
    std::vector<tree> parts;
    cursor& in = found.content;
    if (found.form == record_form::group) {
      if (!from.charge(in.links.left() * sizeof(tree))) return {};
      while (in.links.left() != 0 && from.ok())
        parts.push_back(tree_of(from.piece(how, in.earlier_link(from))));
      if (parts.empty()) from.damaged("a piece is empty");
    } else if (node_ptr shared = try_sharing(from, how, found); shared.target() != nullptr) {
      const std::size_t size = leaf_size(shared.target());
      parts.emplace_back(std::move(shared), size, 0);
    } else {
      for (std::size_t left = begin_run(in, from); left > 0; left -= parts.back().size()) {
        const std::size_t count = std::min(left, capacity);
        if (!from.charge(64 + (count * sizeof(T)))) return {};
        node_ptr made = node::make(is_mutable(from), count, capacity);
        while (leaf_size(made.target()) < count) {
          std::optional<T> entry = next_entry(from, how, in);
          if (!entry) return {};
          node::of(made).emplace_back(*std::move(entry));
        }
        parts.emplace_back(std::move(made), count, 0);
      }
    }
    if (!from.ok()) parts.clear();
    return parts;
  }

  /// The piece that `parts_of` was given.
  static loaded piece_of(loader& from, const record& found, std::span<const tree> parts) {
    if (parts.empty()) return {};
    return piece_from(parts.size() == 1 && found.form == record_form::run ? parts[0]
                                                                          : joined(from, parts));
  }

  static std::optional<T> next_entry(loader& from, const plan& how, cursor& in) {
    std::optional<T> entry = Entries::make(from, how, in);
    if (entry && !from.is_open()) freeze_inside(*entry);
    return entry;
  }

 private:
  static constexpr std::size_t capacity = shape_for<T>.capacity(0);

  static bool is_mutable(const loader& from) noexcept { return holds_edges<T> && from.is_open(); }

  static tree joined(loader& from, std::span<const tree> parts) {
    using if_open = tree_editor<T, Keys, holds_edges<T>>;
    using if_closed = tree_editor<T, Keys, false>;
    return from.is_open() ? concatenate(from, parts, if_open::kind, if_open::join_leaves)
                          : concatenate(from, parts, if_closed::kind, if_closed::join_leaves);
  }

  /// A leaf that shares its unchanged elements with an earlier version, as it did when it was
  /// saved.
  static node_ptr try_sharing([[maybe_unused]] loader& from, [[maybe_unused]] const plan& how,
                              [[maybe_unused]] record& run) {
    if constexpr (shareable<T>) {
      cursor start = run.content;
      const std::size_t count = begin_run(start, from);
      std::vector<loader::changed_entry> changes;
      const loaded* base =
          count <= capacity && !from.is_open() ? from.similar_leaf(how, run, changes) : nullptr;
      if (base == nullptr || (base->shape & 0xffU) != 0) return {};
      if (!from.charge(64 + (count * sizeof(T)))) return {};
      const std::size_t kept = std::min(count, leaf_size(base->node.target()));
      node_ptr made = base->node;
      if (changes.empty())
        made = node::revised(made.target(), count, 0, nullptr, false, true, capacity);
      for (auto& [index, at] : changes) {
        std::optional<T> entry = next_entry(from, how, at);
        if (!entry) return {};
        made = node::revised(made.target(), std::max(kept, index + 1), index,
                             std::addressof(*entry), false, true, capacity);
      }
      run.content = {};
      return made;
    }
    return {};
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_PIECES_H_
