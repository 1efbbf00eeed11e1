// The engine of `sorted_map` and `sorted_set`: a B+ tree. See keyed_engine.h for its interface.
//
// A branch knows each child by its least key. A small, plain key is kept as its bytes; any other as
// its address in the leaf. So copying a branch runs no user code, and no erased key lingers.

#ifndef FIRN_COLLECTIONS_KEYED_SORTED_ENGINE_H_
#define FIRN_COLLECTIONS_KEYED_SORTED_ENGINE_H_

#include <firn/collections/keyed/keyed_engine.h>
#include <firn/collections/keyed/sorted_fill.h>
#include <firn/collections/keyed/sorted_zip.h>
#include <firn/collections/nodes/search.h>
#include <firn/collections/tree/chunk_iterator.h>
#include <firn/collections/tree/tree_compare.h>
#include <firn/collections/tree/tree_editor.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <ranges>

namespace firn::detail {

template <class Key, class Mapped>
struct branch_keys {
  using traits = entry_traits<Key, Mapped>;

  static constexpr bool by_value() { return std::is_trivially_copyable_v<Key> && sizeof(Key) <= 8; }

  static word of(header* source) noexcept {
    return for_key(traits::key(*leaf<typename traits::type>::of(source).data()));
  }

  static word for_key(const Key& key) noexcept {
    if constexpr (by_value()) {
      word bytes = 0;
      std::memcpy(&bytes, std::addressof(key), sizeof(Key));
      return bytes;
    } else {
      return reinterpret_cast<word>(std::addressof(key));
    }
  }

  static decltype(auto) read(const word& stored) noexcept {
    if constexpr (by_value()) {
      std::array<std::byte, sizeof(Key)> bytes;
      std::memcpy(bytes.data(), &stored, sizeof(Key));
      return std::bit_cast<Key>(bytes);
    } else {
      return *reinterpret_cast<const Key*>(stored);
    }
  }
};

template <class Key, class Mapped, class Less>
class sorted_engine {
  using traits = entry_traits<Key, Mapped>;
  using keys = branch_keys<Key, Mapped>;

 public:
  using key_type = Key;
  using mapped_type = Mapped;
  using comparator = Less;
  using entry = typename traits::type;
  using traced_element = entry;
  using const_iterator = chunk_iterator<sorted_engine, const entry>;
  using iterator = chunk_iterator<sorted_engine, entry>;
  template <bool Mutable>
  using editor = tree_editor<entry, keys, Mutable>;

  static constexpr bool is_transparent = transparent<Less>;
  static constexpr bool has_exact_keys = exact_keys<Key, Less>;
  static constexpr bool is_table = false;
  static constexpr bool is_stateless = stateless<Less>;
  static constexpr std::size_t max_size = tree::max_size;

  struct cursor {
    const entry* found;
    std::size_t rank;
    tree_path path;
  };

  sorted_engine() = default;
  explicit sorted_engine(Less less) : less_(std::move(less)) {}
  sorted_engine(const sorted_engine&) = default;
  sorted_engine(sorted_engine&& other) noexcept
      : mark(other.mark), tree_(std::move(other.tree_)), less_(copy_or_move(other.less_)) {}
  sorted_engine& operator=(sorted_engine other) noexcept {
    std::swap(tree_, other.tree_);
    swap_function(less_, other.less_);
    return *this;
  }
  ~sorted_engine() = default;

  /// The inverse of `body()`.
  [[nodiscard]] static sorted_engine from_nodes(tree nodes) {
    sorted_engine result;
    result.tree_ = std::move(nodes);
    return result;
  }

  [[nodiscard]] sorted_engine empty_like() const { return sorted_engine(less_); }
  [[nodiscard]] const Less& key_less() const noexcept { return less_; }
  [[nodiscard]] std::size_t size() const noexcept { return tree_.size(); }
  [[nodiscard]] const tree& body() const noexcept { return tree_; }
  [[nodiscard]] header* root() const noexcept { return tree_.root(); }

  template <class K>
  [[nodiscard]] bool equivalent(const Key& a, const K& b) const {
    return !detail::call(less_, a, b) && !detail::call(less_, b, a);
  }

  template <class K>
  [[nodiscard]] const entry* get(const K& key) const {
    if (root() == nullptr) return nullptr;
    node& found = node::of(descend(not_after(key), [](header*, std::size_t, std::size_t) {}));
    return match(found, in_leaf(found, before(key)), key);
  }

  template <class K>
  [[nodiscard]] cursor locate(const K& key) const {
    cursor at;
    at.found = nullptr;
    at.rank = 0;
    if (root() == nullptr) return at;
    std::size_t rank = 0;
    at.path.nodes[0] =
        descend(not_after(key), [&](header* above, std::size_t level, std::size_t slot) {
          at.path.nodes[level] = above;
          at.path.slots[level] = static_cast<std::uint8_t>(slot);
          rank += branch::of(above).start_of(slot);
        });
    node& found = node::of(at.path.nodes[0]);
    at.path.position = in_leaf(found, before(key));
    at.rank = rank + at.path.position;
    at.found = match(found, at.path.position, key);
    return at;
  }

  [[nodiscard]] const_iterator begin() const noexcept { return {this, 0}; }
  [[nodiscard]] const_iterator end() const noexcept {
    return {this, size(), {nullptr, size(), size()}};
  }

  template <class K>
  [[nodiscard]] const_iterator lower_bound(const K& key) const {
    return partition_point(before(key));
  }
  template <class K>
  [[nodiscard]] const_iterator upper_bound(const K& key) const {
    return partition_point(not_after(key));
  }
  template <class K>
  [[nodiscard]] const_iterator find(const K& key) const {
    const const_iterator found = lower_bound(key);
    return found != end() && !detail::call(less_, key, traits::key(*found)) ? found : end();
  }

  [[nodiscard]] chunk<const entry> chunk_at(std::size_t index) const noexcept {
    if (index >= size()) return {nullptr, index, index};
    std::size_t position = index;
    node& found = node::of(tree_.template leaf_for<shape_for<entry>>(position));
    return {found.data(), index - position, index - position + found.size};
  }

  /// For builders only, as are the next two.
  chunk<entry> writable_chunk_at(std::size_t index) {
    if (index >= size()) return {nullptr, index, index};
    cursor at = cursor_at(index);
    const std::size_t first = index - at.path.position;
    const std::size_t last = first + leaf_size(at.path.nodes[0]);
    return {std::addressof(writable(editing<holds_edges<entry>>(), at)) - at.path.position, first,
            last};
  }

  [[nodiscard]] iterator writable(const_iterator position) { return {this, position.index()}; }

  /// The iterator to an entry that an update at `at` has just returned.
  [[nodiscard]] iterator iterator_to(const cursor& at, entry& written) noexcept {
    return {this, at.rank, {std::addressof(written), at.rank, at.rank + 1}};
  }

  template <bool Mutable>
  entry& writable(const editing<Mutable>& /*mode*/, cursor& at) {
    return editor<Mutable>::writable(tree_, at.path)[at.path.position];
  }

  /// `edit` must leave the key as it is.
  template <std::invocable<place<entry>> Edit>
  outcome modify(cursor& at, Edit edit) {
    return editor<false>::modify(tree_, at.path, edit);
  }

  template <bool Mutable>
  entry& replace(const editing<Mutable>& mode, cursor& at, entry& value) {
    admit(mode, value);
    return editor<Mutable>::replace(mode, tree_, at.path, value);
  }

  template <bool Mutable>
  entry& insert(const editing<Mutable>& mode, cursor& at, entry& value) {
    admit(mode, value);
    return editor<Mutable>::insert(tree_, at.path, value);
  }

  template <bool Mutable>
  void erase(const editing<Mutable>& /*mode*/, cursor& at) {
    editor<Mutable>::erase(tree_, at.path);
  }

  /// Returns what follows.
  template <bool Mutable>
  const_iterator erase(const editing<Mutable>& mode, const_iterator position) {
    cursor at = cursor_at(position.index());
    erase(mode, at);
    return {this, position.index()};
  }

  /// Keeps the entries in these ranges of ranks, which are in order.
  template <bool Mutable>
  void keep(const editing<Mutable>& /*mode*/, index_range a, index_range b = {}) {
    const std::array<tree_range, 2> ranges = {
        {{&tree_, a.first, a.last}, {&tree_, b.first, b.last}}};
    tree_ = join(ranges, editor<Mutable>::kind, editor<Mutable>::join_leaves);
  }

  template <zip_rule Rule, class Combine>
  [[nodiscard]] std::optional<sorted_engine> zip(const sorted_engine& other,
                                                 Combine& combine) const {
    if (!is_worth_zipping(*this, other)) return std::nullopt;
    sorted_engine result = empty_like();
    result.tree_ = zipper<sorted_engine, Rule, Combine>::run(*this, other, combine);
    return result;
  }

  /// Fills an empty engine. See sorted_fill.h.
  template <bool Mutable, std::ranges::input_range R>
  void fill(const editing<Mutable>& mode, R&& range) {
    fill_sorted<keys>(*this, tree_, mode, std::forward<R>(range));
  }

  template <std::predicate<std::span<const entry>> F>
  bool for_each_chunk(F f) const {
    for (chunk<const entry> part = chunk_at(0); part.data != nullptr; part = chunk_at(part.last)) {
      if (!f(std::span<const entry>(part.data, part.last - part.first))) return false;
    }
    return true;
  }

  template <std::predicate<const entry&, const entry&> Same>
  [[nodiscard]] bool matches(const sorted_engine& other, Same same) const {
    return entries_match(*this, other, same);
  }

  template <std::predicate<const entry&> F>
  bool for_each_unshared(const sorted_engine& other, F f) const {
    const auto all_of = [&](index_range range) {
      return range.empty() || std::all_of(const_iterator(this, range.first),
                                          const_iterator(this, range.last), std::ref(f));
    };
    if (size() < other.size() / 2) return all_of({0, size()});  // Quicker than opening `other`.
    return for_each_gap({&tree_}, {&other.tree_}, shape_for<entry>,
                        [&](index_range mine, index_range /*theirs*/) { return all_of(mine); });
  }

  /// In order of key, if both sides have one order.
  template <std::predicate<const entry*, const entry*> F>
  bool for_each_pair(const sorted_engine& other, F f) const {
    return for_each_gap({&tree_}, {&other.tree_}, shape_for<entry>,
                        [&](index_range a, index_range b) {
                          // With no node in common, nothing says that two comparators agree.
                          if (!is_stateless && a.size() == size() && !sorts_as_we_do(other)) {
                            return for_each_pair_by_lookup(*this, other, f);
                          }
                          return merge_walk(const_iterator(this, a.first), a.last,
                                            const_iterator(&other, b.first), b.last, f);
                        });
  }

  void trace(auto&& f) const { tree_.trace(f); }
  void immortalize() const { tree_.immortalize(); }
  void rebuild() { rebuild_engine(*this); }

  [[nodiscard]] bool invariant() const {
    const auto is_found = [&](const entry& each) {
      return get(traits::key(each)) == std::addressof(each);
    };
    return tree_.invariant(shape_for<entry>) && sorts_as_we_do(*this) &&
           std::all_of(begin(), end(), is_found);
  }

  [[no_unique_address]] builder_mark mark;

 private:
  using node = leaf<entry>;

  template <class K>
  auto before(const K& key) const noexcept {
    return [this, &key](const Key& each) -> bool { return detail::call(less_, each, key); };
  }
  template <class K>
  auto not_after(const K& key) const noexcept {
    return [this, &key](const Key& each) -> bool { return !detail::call(less_, key, each); };
  }

  /// How many of the positions `[0, size)` pass.
  template <class Test>
  static std::size_t passing(std::size_t size, Test test) {
    if constexpr (std::is_scalar_v<Key> && is_stateless) {
      return count_leading(size, test);
    } else {
      return *std::ranges::partition_point(std::views::iota(std::size_t{0}, size), test);
    }
  }

  /// The last leaf whose least key passes `test`, or else the first.
  template <class Test, class Step>
  header* descend(Test test, Step step) const {
    header* at = root();
    for (std::size_t level = tree_.height(); level > 0; --level) {
      branch& here = branch::of(at);
      const word* later = here.keys() + 1;
      const std::size_t slot =
          passing(here.count - 1U, [&](std::size_t i) { return test(keys::read(later[i])); });
      step(at, level, slot);
      at = here.children()[slot];
      if (tree_.height() <= 2) continue;  // Such a tree stays in the cache.
      if (level == 2) prefetch<branch::bytes_for(branch::widest * 3 / 4, true)>(at);
      if (level == 1) prefetch<576>(at);
    }
    return at;
  }

  template <class Test>
  static std::size_t in_leaf(node& found, Test test) {
    const entry* entries = found.data();
    return passing(found.size, [&](std::size_t i) { return test(traits::key(entries[i])); });
  }

  template <class K>
  const entry* match(node& found, std::size_t position, const K& key) const {
    const entry* candidate = found.data() + position;
    return position < found.size && !detail::call(less_, key, traits::key(*candidate)) ? candidate
                                                                                       : nullptr;
  }

  template <class Test>
  const_iterator partition_point(Test test) const {
    if (root() == nullptr) return end();
    std::size_t first = 0;
    node& found =
        node::of(descend(test, [&](header* above, std::size_t /*level*/, std::size_t slot) {
          first += branch::of(above).start_of(slot);
        }));
    const std::size_t position = in_leaf(found, test);
    if (position == found.size) return {this, first + position};
    return {this, first + position, {found.data(), first, first + found.size}};
  }

  [[nodiscard]] cursor cursor_at(std::size_t rank) const noexcept {
    cursor at;
    at.rank = rank;
    tree_.template find<shape_for<entry>>(rank, at.path);
    at.found = node::of(at.path.nodes[0]).data() + at.path.position;
    return at;
  }

  [[nodiscard]] bool sorts_as_we_do(const sorted_engine& other) const {
    return std::adjacent_find(other.begin(), other.end(), [&](const entry& x, const entry& y) {
             return !detail::call(less_, traits::key(x), traits::key(y));
           }) == other.end();
  }

  template <class F>
  bool merge_walk(const_iterator x, std::size_t x_end, const_iterator y, std::size_t y_end,
                  F& f) const {
    while (x.index() < x_end || y.index() < y_end) {
      const entry* left = x.index() < x_end ? std::addressof(*x) : nullptr;
      const entry* right = y.index() < y_end ? std::addressof(*y) : nullptr;
      if (left != nullptr && right != nullptr) {
        if (detail::call(less_, traits::key(*left), traits::key(*right))) {
          right = nullptr;
        } else if (detail::call(less_, traits::key(*right), traits::key(*left))) {
          left = nullptr;
        }
      }
      if (!f(left, right)) return false;
      if (left != nullptr) ++x;
      if (right != nullptr) ++y;
    }
    return true;
  }

  tree tree_;
  [[no_unique_address]] Less less_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_SORTED_ENGINE_H_
