// The engine of `vector`: a tree, and after it a tail of one leaf, so that the end is one step
// away. Either may be empty. An update that throws leaves the same elements as before.

#ifndef FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_
#define FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_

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
class sequence {
  template <bool Mutable>
  using editor = tree_editor<T, void, Mutable>;

 public:
  using traced_element = T;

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
    std::swap(parts_, other.parts_);
    return *this;
  }

  [[nodiscard]] std::size_t size() const noexcept { return body().size() + tail().size(); }
  [[nodiscard]] std::span<const tree, 2> trees() const noexcept { return parts_; }

  [[nodiscard]] const T& at(std::size_t index) const noexcept {
    if (index >= body().size()) return leaf<T>::of(tail().root()).data()[index - body().size()];
    header* found = body().template leaf_for<shape_for<T>>(index);
    return leaf<T>::of(found).data()[index];
  }

  [[nodiscard]] chunk<const T> chunk_at(std::size_t index) const noexcept {
    if (index >= size()) return {nullptr, index, index};
    std::size_t position = index;
    leaf<T>& found = leaf<T>::of(leaf_for(position));
    return {found.data(), index - position, index - position + found.size};
  }

  /// The elements from `first` to `last` or to the end of their chunk, whichever comes first.
  [[nodiscard]] std::span<const T> run_at(std::size_t first, std::size_t last) const noexcept {
    const chunk<const T> around = chunk_at(first);
    return {around.data + (first - around.first), std::min(last, around.last) - first};
  }

  [[nodiscard]] bool identical_to(const sequence& other) const noexcept {
    return std::ranges::equal(parts_, other.parts_, {}, &tree::root, &tree::root);
  }

  bool for_each_gap(const sequence& other, gap_visitor visit) const {
    return detail::for_each_gap(parts_, other.parts_, shape_for<T>, visit);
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
    T& added = leaf<T>::of(tail().root()).emplace_back(std::move(value));
    tail().grow(1);
    return added;
  }

  /// Saves the counts that copying the old tail's handle would take.
  [[nodiscard]] sequence with_back(T& value) const {
    require_frozen(value);
    if (const std::size_t count = tail().size(); count != 0 && count < editor<false>::capacity) {
      require_room(1);
      node_ptr longer = editor<false>::empty_leaf(count + 1);
      leaf<T>::of(longer).append(leaf<T>::of(tail().root()).part(0, count));
      leaf<T>::of(longer).emplace_back(std::move(value));
      return sequence(body(), tree(std::move(longer), count + 1, 0));
    }
    sequence result = *this;
    result.insert(editing<false>(), size(), value);
    return result;
  }

  /// Moves from `value`, as do those below.
  template <bool Mutable>
  [[gnu::noinline]] T& insert(const editing<Mutable>& mode, std::size_t index, T& value) {
    admit(mode, value);
    require_room(1);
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
    tree_path path;
    editor<Mutable>::replace(find(index, path), path, value);
  }

  /// For frozen nodes only.
  template <std::invocable<place<T>> Edit>
  outcome modify(std::size_t index, Edit edit) {
    tree_path path;
    return editor<false>::modify(find(index, path), path, edit);
  }

  template <bool Mutable>
  void erase(const editing<Mutable>& /*mode*/, std::size_t index) {
    if (tail().size() == 0 && index + 1 == size()) tail() = editor<Mutable>::pop_leaf(body());
    tree_path path;
    editor<Mutable>::erase(find(index, path), path);
  }

  template <bool Mutable>
  void erase(const editing<Mutable>& mode, std::size_t from, std::size_t to) {
    if (from == to) return;
    if (to == size() && from > body().size() && owns(tail().root(), Mutable)) {
      leaf<T>::of(tail().root()).truncate(from - body().size());
      tail().grow(-static_cast<std::ptrdiff_t>(to - from));
    } else if (to == from + 1) {
      erase(mode, from);
    } else {
      *this = joined<Mutable>({{this, 0, from}, {this, to, size()}});
    }
  }

  template <bool Mutable>
  void insert(const editing<Mutable>& mode, std::size_t index, const sequence& other) {
    require_room(other.size());
    if (other.size() == 0) return;
    if (size() == 0) {
      *this = other;
    } else if (other.size() == 1) {
      T value = other.at(0);
      insert(mode, index, value);
    } else if (index == size() && other.body().size() == 0 && &other != this &&
               tail_has_room(other.size(), Mutable)) {
      const tail_guard undo{*this};
      leaf<T>::of(tail().root()).append(leaf<T>::of(other.tail().root()).part(0, other.size()));
      tail().grow(static_cast<std::ptrdiff_t>(other.size()));
    } else {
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

  /// At most three slices, end to end.
  template <bool Mutable>
  [[nodiscard]] static sequence joined(std::initializer_list<slice> slices) {
    std::array<tree_range, 6> ranges{};
    std::size_t count = 0;
    std::size_t total = 0;
    for (const auto& [source, from, to] : slices) {
      const std::size_t seam = source->body().size();
      if (from < std::min(to, seam)) ranges[count++] = {&source->body(), from, std::min(to, seam)};
      if (std::max(from, seam) < to) {
        ranges[count++] = {&source->tail(), std::max(from, seam) - seam, to - seam};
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

  void trace(auto&& f) const {
    for (const tree& part : parts_) part.trace(f);
  }

  [[nodiscard]] bool invariant() const noexcept {
    return body().invariant(shape_for<T>) && tail().invariant(shape_for<T>) && tail().height() == 0;
  }

  [[no_unique_address]] builder_mark mark;

 private:
  static constexpr std::size_t few_leaves = 4;

  /// Without a predicate, the standard library compares numbers many at a time.
  template <class Equal>
  static bool equal_runs(std::span<const T> a, const T* b, Equal& equal) {
    if constexpr (std::is_same_v<Equal, std::equal_to<>>) {
      return std::equal(a.data(), a.data() + a.size(), b);
    } else {
      return std::equal(a.begin(), a.end(), b, equal);
    }
  }

  sequence(tree first, tree last) noexcept : parts_{std::move(first), std::move(last)} {}

  /// Takes back what a failed append has added to the tail's leaf.
  struct tail_guard {
    sequence& owner;
    ~tail_guard() { leaf<T>::of(owner.tail().root()).truncate(owner.tail().size()); }
  };

  tree& body() noexcept { return parts_[0]; }
  tree& tail() noexcept { return parts_[1]; }
  [[nodiscard]] const tree& body() const noexcept { return parts_[0]; }
  [[nodiscard]] const tree& tail() const noexcept { return parts_[1]; }

  void require_room(std::size_t added) const {
    if (added > tree::max_size - size()) [[unlikely]]
      throw_length_error();
  }

  [[nodiscard]] bool tail_has_room(std::size_t added, bool is_mutable) const noexcept {
    header* last = tail().root();
    return last != nullptr && owns(last, is_mutable) &&
           leaf<T>::of(last).size + added <= leaf<T>::of(last).capacity;
  }

  header* leaf_for(std::size_t& index) const noexcept {
    if (index < body().size()) return body().template leaf_for<shape_for<T>>(index);
    index -= body().size();
    return tail().root();
  }

  tree& find(std::size_t index, tree_path& path) noexcept {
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
    T& added = leaf<T>::of(fresh).emplace_back(std::move(value));
    tail() = tree(std::move(fresh), 1, 0);
    return added;
  }

  std::array<tree, 2> parts_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_H_
