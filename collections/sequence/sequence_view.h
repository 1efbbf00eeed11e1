// The state of a vector, and all that only reads it: a tree, the *body*, and a *tail* of one leaf,
// so that the end is one step away. Either may be empty. The tail of a text may be a draft.

#ifndef FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_VIEW_H_
#define FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_VIEW_H_

#include <firn/collections/sequence/draft.h>
#include <firn/collections/tree/chunk_iterator.h>
#include <firn/collections/tree/tree_editor.h>

#include <algorithm>
#include <cstddef>
#include <span>

namespace firn::detail {

/// Not an array, whose destructor is a loop that the compiler may leave out of line.
struct sequence_trees {
  tree body;
  tree tail;
};

template <class T>
class sequence_view {
 public:
  using traced_element = T;

  [[nodiscard]] std::size_t size() const noexcept {
    return body().size() + tail().size() - draft_.hidden();
  }

  /// They are end to end, unless there is a draft.
  [[nodiscard]] const sequence_trees& trees() const noexcept { return parts_; }

  [[nodiscard]] draft_for<T> draft() const noexcept { return draft_; }

  [[nodiscard]] const T& at(std::size_t index) const noexcept {
    if (index >= seam()) {
      if (!draft_ || index - seam() < tail().size()) return tail_leaf().data()[index - seam()];
      index += draft_.hidden() - tail().size();
    }
    header* found = body().template leaf_for<shape_for<T>>(index);
    return node::of(found).data()[index];
  }

  [[nodiscard]] chunk<const T> chunk_at(std::size_t index) const noexcept {
    if (index >= size()) return {nullptr, index, index};
    const std::size_t tail_end = seam() + tail().size();
    if (index >= seam() && index < tail_end) return {tail_leaf().data(), seam(), tail_end};
    const bool is_behind = draft_ && index >= tail_end;
    std::size_t position = is_behind ? index + draft_.hidden() - tail().size() : index;
    node& found = node::of(body().template leaf_for<shape_for<T>>(position));
    const std::size_t last = index + found.size - position;
    if (!is_behind) return {found.data(), index - position, draft_ ? std::min(last, seam()) : last};
    const std::size_t before = std::min(position, index - tail_end);
    return {found.data() + position - before, index - before, last};
  }

  /// The elements from `first` to `last` or to the end of their chunk, whichever comes first.
  [[nodiscard]] std::span<const T> run_at(std::size_t first, std::size_t last) const noexcept {
    const chunk<const T> around = chunk_at(first);
    return {around.data + (first - around.first), std::min(last, around.last) - first};
  }

  [[nodiscard]] bool identical_to(const sequence_view& other) const noexcept {
    return body().root() == other.body().root() && tail().root() == other.tail().root() &&
           draft_ == other.draft_;
  }

  void trace(auto&& f) const {
    body().trace(f);
    tail().trace(f);
  }

  void immortalize() const {
    body().immortalize();
    tail().immortalize();
  }

  [[nodiscard]] bool invariant() const noexcept {
    return body().invariant(shape_for<T>) && tail().invariant(shape_for<T>) &&
           tail().height() == 0 && draft_.hidden() + draft_.behind() <= body().size();
  }

 protected:
  using node = leaf<T>;

  constexpr sequence_view() noexcept = default;
  sequence_view(tree&& first, tree&& last) noexcept : parts_{std::move(first), std::move(last)} {}

  tree& body() noexcept { return parts_.body; }
  tree& tail() noexcept { return parts_.tail; }
  [[nodiscard]] const tree& body() const noexcept { return parts_.body; }
  [[nodiscard]] const tree& tail() const noexcept { return parts_.tail; }
  [[nodiscard]] node& tail_leaf() const noexcept { return node::of(tail().root()); }

  /// Where the tail begins.
  [[nodiscard]] std::size_t seam() const noexcept {
    return body().size() - draft_.hidden() - draft_.behind();
  }

  sequence_trees parts_;
  [[no_unique_address]] draft_for<T> draft_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_VIEW_H_
