// The engine of `vector`: the updates of what sequence_view.h describes. One that throws leaves the
// same elements as before. A builder never has a draft.

#ifndef FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_
#define FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_

#include <firn/collections/sequence/sequence_view.h>
#include <firn/collections/tree/chunk_iterator.h>
#include <firn/collections/tree/tree_compare.h>
#include <firn/collections/tree/tree_editor.h>
#include <firn/collections/tree/tree_join.h>

#include <array>
#include <cstddef>
#include <initializer_list>
#include <ranges>
#include <span>
#include <utility>

namespace firn::detail {

template <class T>
class sequence : public sequence_view<T> {
  using view = sequence_view<T>;
  using typename view::node;
  using view::body, view::tail, view::tail_leaf, view::seam, view::parts_, view::draft_;

  template <bool Mutable>
  using editor = tree_editor<T, void, Mutable>;

 public:
  using view::at, view::identical_to, view::run_at, view::size;

  /// The elements `[from, to)` of a sequence.
  struct slice {
    const sequence* source;
    std::size_t from;
    std::size_t to;
  };

  constexpr sequence() noexcept = default;
  sequence(const sequence&) noexcept = default;
  sequence(sequence&&) noexcept = default;
  ~sequence() = default;

  /// By value, because the source may be inside one of our own elements.
  sequence& operator=(sequence other) noexcept {
    std::swap(body(), other.body());
    std::swap(tail(), other.tail());
    std::swap(draft_, other.draft_);
    return *this;
  }

  /// The inverse of `trees()` and `draft()`.
  [[nodiscard]] static sequence from_trees(tree first, tree last,
                                           [[maybe_unused]] std::size_t hidden,
                                           [[maybe_unused]] std::size_t behind) noexcept {
    sequence result(std::move(first), std::move(last));
    if constexpr (has_drafts<T>) result.draft_ = {hidden, behind};
    return result;
  }

  /// The same elements, with no draft.
  [[nodiscard]] sequence settled() const& { return sequence(*this).settled(); }
  [[nodiscard]] sequence settled() && { return settle(), std::move(*this); }

  bool for_each_gap(const sequence& other, gap_visitor visit) const {
    if (draft_ || other.draft_) return settled().for_each_gap(other.settled(), visit);
    return detail::for_each_gap({&body(), &tail()}, {&other.body(), &other.tail()}, shape_for<T>,
                                visit);
  }

  /// Whether `equal` holds at each position. Skips what the two share.
  template <std::predicate<const T&, const T&> Equal>
  [[nodiscard]] bool matches(const sequence& other, Equal equal) const {
    if (size() != other.size() || identical_to(other)) return size() == other.size();
    const auto match_in = [&](index_range range) {
      while (!range.empty()) {
        const std::span<const T> mine = run_at(range.first, range.last);
        const std::span<const T> theirs = other.run_at(range.first, range.first + mine.size());
        if (mine.data() != theirs.data() && !equal_runs(theirs, mine.data(), equal)) return false;
        range.first += theirs.size();
      }
      return true;
    };
    if (size() <= few_leaves * shape_for<T>.capacity(0)) return match_in({0, size()});
    // A shared subtree proves nothing unless it is at the same position in both.
    std::size_t done = 0;
    bool aligned = true;
    return for_each_gap(other, [&](index_range mine, index_range theirs) {
      const std::size_t from = aligned ? mine.first : done;
      aligned = mine.last == theirs.last;
      done = mine.last;
      return match_in({from, done});
    });
  }

  /// For builders only.
  chunk<T> writable_chunk_at(std::size_t index) {
    if (index >= size()) return {nullptr, index, index};
    [[maybe_unused]] const editing<holds_edges<T>> mode;
    tree_path path;
    tree& part = find(index, path);
    const std::size_t first = index - path.position;
    const std::size_t last = first + leaf_size(path.nodes[0]);
    return {editor<holds_edges<T>>::writable(part, path), first, last};
  }

  template <bool Mutable, class... Args>
  T& emplace_back(const editing<Mutable>& mode, Args&&... args) {
    // The value comes first: making it may copy this very sequence, and so share the tail.
    T value(std::forward<Args>(args)...);
    if (!tail_has_room(1, Mutable)) [[unlikely]] {
      T spilled(std::move(value));  // Lets `value` stay in a register.
      return insert(mode, size(), spilled);
    }
    admit(mode, value);
    T& added = tail_leaf().emplace_back(std::move(value));
    tail().grow(1);
    return added;
  }

  /// Saves the counts that copying the old tail's handle would take.
  [[nodiscard]] sequence with_back(T& value) const {
    require_frozen(value);
    if (const std::size_t count = tail().size();
        count != 0 && count < editor<false>::capacity && !draft_) {
      require_room(1);
      node_ptr longer = node::revised(tail().root(), count + 1, count, std::addressof(value), false,
                                      true, editor<false>::capacity);
      return sequence(body(), tree(std::move(longer), count + 1, 0));
    }
    sequence result = *this;
    result.insert(frozen_nodes, size(), value);
    return result;
  }

  /// The same for the part that `value` goes into.
  [[nodiscard]] sequence with(std::size_t index, T& value) const {
    require_frozen(value);
    if (draft_) {
      sequence result = *this;
      result.replace(frozen_nodes, index, value);
      return result;
    }
    tree_path path;
    if (&find(index, path) == &tail())
      return sequence(body(), editor<false>::replaced(tail(), path, value));
    tree changed = editor<false>::replaced(body(), path, value);
    return sequence(std::move(changed), tail());
  }

  /// For a frozen text: puts `added` in the place of the elements `[from, to)` by a draft, unless
  /// that is not worth it. `added` may lie in this sequence.
  bool try_draft(std::size_t from, std::size_t to, std::span<const T> added)
    requires has_drafts<T>
  {
    constexpr std::size_t longest = editor<false>::capacity / 2;
    if (body().size() == 0 || added.size() > longest || to - from > longest) return false;
    if ((!draft_ && from >= seam()) || owns(body().root(), false)) return false;
    require_room(added.size());

    // The elements `[first, last)` are those that the new draft replaces.
    std::size_t first = std::min(from, seam());
    std::size_t last = std::max(to, seam() + tail().size());
    const std::size_t length = last - first + added.size() - (to - from);
    const std::size_t hidden = last - first - tail().size() + draft_.hidden();
    const bool is_near = length <= longest && hidden <= 2 * longest &&
                         hidden - draft_.hidden() <= (to - from) + (longest / 4);
    if (!is_near) first = from, last = to;

    node_ptr made;
    const std::size_t count = last - first + added.size() - (to - from);
    if (count != 0) {
      made = editor<false>::empty_leaf(count);
      copy_range(first, from, node::of(made));
      node::of(made).append(run<T>{added.data(), added.size()});
      copy_range(to, last, node::of(made));
    }
    const std::size_t behind = size() - last;
    if (!is_near) absorb_tail();
    draft_ = {body().size() - first - behind, behind};
    tail() = tree(std::move(made), count, 0);
    if (count == 0 && draft_.hidden() == 0) draft_ = {};
    return true;
  }

  /// Moves from `value`, as do those below.
  template <bool Mutable>
  [[FIRN_DETAIL_NOINLINE]] T& insert(const editing<Mutable>& mode, std::size_t index, T& value) {
    admit(mode, value);
    require_room(1);
    settle();
    if (index >= body().size() && tail().size() == editor<Mutable>::capacity) {
      const bool owned = owns(tail().root(), Mutable);
      if (!body().try_append(tail(), Mutable)) {
        editor<Mutable>::push_leaf(body(), tail().root());
        tail() = tree();
      }
      // Whoever has filled one leaf in place will likely fill the next.
      if (owned && index == size()) return start_tail<Mutable>(value);
    }
    tree_path path;
    if (index < body().size()) return editor<Mutable>::insert(find(index, path), path, value);
    path.nodes[0] = tail().root();
    path.position = index - body().size();
    return editor<Mutable>::insert(tail(), path, value);
  }

  template <bool Mutable>
  void replace(const editing<Mutable>& mode, std::size_t index, T& value) {
    admit(mode, value);
    if constexpr (has_drafts<T>) {
      if (draft_ && try_draft(index, index + 1, {std::addressof(value), 1})) return;
    }
    settle();
    tree_path path;
    editor<Mutable>::replace(mode, find(index, path), path, value);
  }

  /// For frozen nodes only.
  template <std::invocable<place<T>> Edit>
  outcome modify(std::size_t index, Edit edit) {
    if constexpr (has_drafts<T>) {
      if (draft_) {
        const sequence before = *this;
        T copy = at(index);
        const outcome result = edit(place<T>{copy, std::addressof(before.at(index))});
        require_still_sole(identical_to(before));
        if (result == outcome::changed) replace(frozen_nodes, index, copy);
        return result;
      }
    }
    tree_path path;
    return editor<false>::modify(find(index, path), path, edit);
  }

  template <bool Mutable>
  void erase(const editing<Mutable>& /*mode*/, std::size_t index) {
    settle();
    if (tail().size() == 0 && index + 1 == size()) tail() = editor<Mutable>::pop_leaf(body());
    tree_path path;
    editor<Mutable>::erase(find(index, path), path);
  }

  template <bool Mutable>
  void erase(const editing<Mutable>& mode, std::size_t from, std::size_t to) {
    if (from == to) return;
    settle();
    if (to == size() && from > body().size() && tail_has_room(0, Mutable)) {
      tail_leaf().truncate(from - body().size());
      tail().grow(-static_cast<std::ptrdiff_t>(to - from));
    } else if (to == from + 1) {
      erase(mode, from);
    } else if (!try_splice<Mutable>(from, to, {})) {
      *this = joined<Mutable>({{this, 0, from}, {this, to, size()}});
    }
  }

  template <bool Mutable>
  void insert(const editing<Mutable>& mode, std::size_t index, const sequence& other) {
    require_room(other.size());
    if (other.size() == 0) return;
    if (other.draft_) return insert(mode, index, other.settled());
    settle();
    if (size() == 0) {
      *this = other;
    } else if (other.size() == 1) {
      T value = other.at(0);
      insert(mode, index, value);
    } else if (index == size() && other.body().size() == 0 && &other != this &&
               tail_has_room(other.size(), Mutable)) {
      const tail_guard undo{*this};
      tail_leaf().append(other.tail_leaf().part(0, other.size()));
      tail().grow(static_cast<std::ptrdiff_t>(other.size()));
    } else if (other.body().size() != 0 ||
               !try_splice<Mutable>(index, index, other.tail_leaf().part(0, other.size()))) {
      *this = joined<Mutable>({{this, 0, index}, {&other, 0, other.size()}, {this, index, size()}});
    }
  }

  template <bool Mutable, std::ranges::input_range R>
  [[nodiscard]] static sequence from(const editing<Mutable>& mode, R&& range) {
    sequence result;
    if constexpr (std::ranges::sized_range<R>) {
      const auto count = static_cast<std::size_t>(std::ranges::size(range));
      result.require_room(count);
      if (count != 0) result.reserve_tail<Mutable>(count);
    }
    for (auto&& each : range) result.emplace_back(mode, std::forward<decltype(each)>(each));
    if (result.tail().size() == 0) result.tail() = tree();
    return result;
  }

  /// At most three slices, end to end, of sequences that have no draft.
  template <bool Mutable>
  [[nodiscard]] static sequence joined(std::initializer_list<slice> slices) {
    std::array<tree_range, 6> ranges{};
    std::size_t count = 0;
    std::size_t total = 0;
    for (const auto& [source, from, to] : slices) {
      const std::size_t cut = source->body().size();
      if (from < std::min(to, cut)) ranges[count++] = {&source->body(), from, std::min(to, cut)};
      if (std::max(from, cut) < to) {
        ranges[count++] = {&source->tail(), std::max(from, cut) - cut, to - cut};
      }
      total += to - from;
    }
    const auto join_all = [](std::span<const tree_range> all) {
      return join(all, editor<Mutable>::kind, editor<Mutable>::join_leaves);
    };
    sequence result;
    if (total <= editor<Mutable>::capacity) {
      result.tail() = join_all({ranges.data(), count});
      if (result.tail().height() == 0) return result;
    }
    // What is taken of the last leaf becomes the tail, so a prefix of a dense tree is dense.
    tree_range& last = ranges[count - 1];
    std::size_t position = last.to - 1;
    last.source->template leaf_for<shape_for<T>>(position);
    const tree_range end = {last.source, std::max(last.from, last.to - 1 - position), last.to};
    last.to = end.from;
    result.parts_ = {join_all({ranges.data(), count}), join_all({&end, 1})};
    return result;
  }

  [[no_unique_address]] builder_mark mark;

 private:
  static constexpr std::size_t few_leaves = 4;

  /// Without a predicate, the standard library compares numbers many at a time.
  template <class Equal>
  static bool equal_runs(std::span<const T> a, const T* b, Equal& equal) {
    if constexpr (std::is_same_v<Equal, element_equality> && std::is_arithmetic_v<T>) {
      return std::equal(a.data(), a.data() + a.size(), b);
    } else {
      return std::equal(a.begin(), a.end(), b, equal);
    }
  }

  sequence(tree first, tree last) noexcept : view(std::move(first), std::move(last)) {}

  /// Takes back what a failed append has added to the tail's leaf.
  struct tail_guard {
    sequence& owner;
    ~tail_guard() { owner.tail_leaf().truncate(owner.tail().size()); }
  };

  void copy_range(std::size_t first, std::size_t last, node& target) const {
    while (first < last) {
      const std::span<const T> part = run_at(first, last);
      target.append(run<T>{part.data(), part.size()});
      first += part.size();
    }
  }

  void settle() {
    if constexpr (has_drafts<T>) {
      if (draft_) [[unlikely]]
        absorb_tail();
    }
  }

  /// Writes the frozen tail into the body, whether or not it is a draft.
  [[FIRN_DETAIL_NOINLINE]] void absorb_tail() {
    const std::size_t resume = seam() + draft_.hidden();
    const run<T> added = tail().size() != 0 ? tail_leaf().part(0, tail().size()) : run<T>();
    if (!draft_) {
      if (added.size != 0) editor<false>::push_leaf(body(), tail().root());
    } else if (!try_splice<false>(seam(), resume, added)) {
      const std::array<tree_range, 3> ranges = {
          {{&body(), 0, seam()}, {&tail(), 0, added.size}, {&body(), resume, body().size()}}};
      body() = join(ranges, editor<false>::kind, editor<false>::join_leaves);
    }
    tail() = tree();
    draft_ = {};
  }

  /// Of the body. One that reaches its end is left to a join, which keeps a dense tree dense.
  template <bool Mutable>
  bool try_splice(std::size_t from, std::size_t to, run<T> added) {
    if (to >= body().size()) return false;
    tree_path path;
    return editor<Mutable>::try_splice(find(from, path), path, to - from, added);
  }

  void require_room(std::size_t added) const {
    if (added > tree::max_size - size()) [[unlikely]]
      throw_length_error();
  }

  [[nodiscard]] bool tail_has_room(std::size_t added, bool is_mutable) const noexcept {
    header* last = tail().root();
    return last != nullptr && !draft_ && owns(last, is_mutable) && tail_leaf().is_lone() &&
           node::of(last).size + added <= node::of(last).capacity;
  }

  tree& find(std::size_t index, tree_path& path) noexcept {
    return const_cast<tree&>(std::as_const(*this).find(index, path));
  }
  const tree& find(std::size_t index, tree_path& path) const noexcept {
    if (index < body().size()) {
      body().template find<shape_for<T>>(index, path);
      return body();
    }
    path.nodes[0] = tail().root();
    path.position = index - body().size();
    return tail();
  }

  /// Leaves an empty leaf, which the caller must fill or remove.
  template <bool Mutable>
  void reserve_tail(std::size_t count) {
    tail() = tree(editor<Mutable>::empty_leaf(std::min(count, editor<Mutable>::capacity)), 0, 0);
  }

  template <bool Mutable>
  T& start_tail(T& value) {
    node_ptr fresh = editor<Mutable>::empty_leaf(editor<Mutable>::capacity);
    T& added = node::of(fresh).emplace_back(std::move(value));
    tail() = tree(std::move(fresh), 1, 0);
    return added;
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_
