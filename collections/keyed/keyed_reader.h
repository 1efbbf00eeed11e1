// The read interface of all maps and sets, frozen or not.

#ifndef FIRN_COLLECTIONS_KEYED_KEYED_READER_H_
#define FIRN_COLLECTIONS_KEYED_KEYED_READER_H_

#include <absl/hash/hash.h>
#include <firn/collections/keyed/algebra.h>
#include <firn/collections/keyed/keyed_engine.h>
#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/hashing.h>

#include <cstddef>
#include <iterator>
#include <memory>
#include <ranges>
#include <type_traits>

namespace firn::detail {

template <class E>
concept map_engine = keyed_engine<E> && !std::is_void_v<typename E::mapped_type>;

template <class E>
concept hashed_engine = keyed_engine<E> && requires(const E& engine) { engine.hasher(); };

template <class E>
concept ordered_engine = keyed_engine<E> && !hashed_engine<E>;

/// The hasher, comparator or both that an engine takes.
template <class Engine, class... Functions>
concept functions_for = sizeof...(Functions) == 0 || std::constructible_from<Engine, Functions...>;

template <bool Transparent>
struct key_argument {
  template <class K, class Key>
  using type = Key;
};

template <>
struct key_argument<true> {
  template <class K, class Key>
  using type = K;
};

/// A member that takes a key takes any type of key if the hasher and comparator are transparent.
/// Look-ups are O(log n), with a large base.
template <keyed_engine Engine>
class keyed_reader {
 public:
  using key_type = typename Engine::key_type;
  using mapped_type = typename Engine::mapped_type;  // `void` in a set.
  using value_type = typename Engine::entry;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using const_reference = const value_type&;
  using const_iterator = typename Engine::const_iterator;

 protected:
  static constexpr bool is_map = map_engine<Engine>;

  /// What a key leads to: a map's value, or a set's element.
  using found_type = std::conditional_t<is_map, mapped_type, key_type>;

  template <class K>
  using key_arg = typename key_argument<Engine::is_transparent>::template type<K, key_type>;

 public:
  [[nodiscard]] size_type size() const noexcept { return engine_.size(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }
  [[nodiscard]] static constexpr size_type max_size() noexcept { return Engine::max_size; }

  /// Iterators refer to this object, so they end when it moves. Those of a sorted container are
  /// random-access. The order of a hashed one differs from run to run.
  [[nodiscard]] const_iterator begin() const noexcept { return engine_.begin(); }
  [[nodiscard]] const_iterator end() const noexcept { return engine_.end(); }
  [[nodiscard]] const_iterator cbegin() const noexcept { return begin(); }
  [[nodiscard]] const_iterator cend() const noexcept { return end(); }

  /// The value for `key`, or a set's element; null if there is none.
  template <class K = key_type>
  [[nodiscard]] const found_type* get(const key_arg<K>& key) const {
    const value_type* entry = engine_.get(key);
    return entry != nullptr ? std::addressof(value_of(*entry)) : nullptr;
  }

  /// The same, but throws `std::out_of_range` if there is none.
  template <class K = key_type>
  [[nodiscard]] const found_type& at(const key_arg<K>& key) const {
    return value_of(require_found(engine_.get(key)));
  }

  template <class K = key_type>
  [[nodiscard]] const_iterator find(const key_arg<K>& key) const {
    return engine_.find(key);
  }
  template <class K = key_type>
  [[nodiscard]] bool contains(const key_arg<K>& key) const {
    return engine_.get(key) != nullptr;
  }
  template <class K = key_type>
  [[nodiscard]] size_type count(const key_arg<K>& key) const {
    return engine_.get(key) != nullptr ? 1 : 0;
  }

  /// Views, valid as long as iterators are.
  [[nodiscard]] auto keys() const& noexcept
    requires is_map
  {
    return std::views::keys(all());
  }
  [[nodiscard]] auto values() const& noexcept
    requires is_map
  {
    return std::views::values(all());
  }

  /// Those of a temporary keep its entries alive.
  [[nodiscard]] auto keys() const&&
    requires is_map
  {
    return std::views::keys(keyed_reader(*this));
  }
  [[nodiscard]] auto values() const&&
    requires is_map
  {
    return std::views::values(keyed_reader(*this));
  }

  /// Calls `f` on the entries in the order of the iterators, a contiguous span at a time, until it
  /// returns `false`. Returns whether it got to the end.
  template <std::invocable<std::span<const value_type>> F>
  bool for_each_chunk(F&& f) const {
    return engine_.for_each_chunk(
        [&f](std::span<const value_type> part) { return visit_and_continue(f, part); });
  }

  /// As `std::accumulate`, but by chunks, which is faster.
  template <std::movable Result, std::invocable<Result, const value_type&> F = std::plus<>>
  [[nodiscard]] Result fold(Result result, F combine = {}) const {
    return fold_chunks(*this, std::move(result), combine);
  }

  /// Whether `other` has each of these keys, with an equal value. Skips what the two share.
  [[nodiscard]] bool is_subset_of(const keyed_reader& other) const {
    return is_subset(engine_, other.engine_);
  }

  /// Whether both have the same storage, and so are equal. O(1).
  [[nodiscard]] bool identical_to(const keyed_reader& other) const noexcept {
    return engine_.root() == other.engine_.root();
  }

  [[nodiscard]] auto hash_function() const
    requires hashed_engine<Engine>
  {
    return engine_.hasher();
  }
  [[nodiscard]] auto key_eq() const
    requires hashed_engine<Engine>
  {
    return engine_.key_equal();
  }

  // Only sorted containers have the members from here to `rank`.

  [[nodiscard]] auto key_comp() const
    requires ordered_engine<Engine>
  {
    return engine_.key_less();
  }
  [[nodiscard]] auto rbegin() const noexcept
    requires ordered_engine<Engine>
  {
    return std::reverse_iterator(end());
  }
  [[nodiscard]] auto rend() const noexcept
    requires ordered_engine<Engine>
  {
    return std::reverse_iterator(begin());
  }

  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] const_iterator lower_bound(const key_arg<K>& key) const {
    return engine_.lower_bound(key);
  }
  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] const_iterator upper_bound(const key_arg<K>& key) const {
    return engine_.upper_bound(key);
  }
  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] std::pair<const_iterator, const_iterator> equal_range(const key_arg<K>& key) const {
    return {engine_.lower_bound(key), engine_.upper_bound(key)};
  }

  /// A view of the entries from the key `first` up to, but not including, `last`.
  template <class K = key_type, class L = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] auto range(const key_arg<K>& first, const key_arg<L>& last) const& {
    const const_iterator from = engine_.lower_bound(first);
    return std::ranges::subrange(from, std::max(from, engine_.lower_bound(last)));
  }

  template <class K = key_type, class L = key_type>
  void range(const key_arg<K>& first, const key_arg<L>& last) const&& = delete;

  /// The entry that has `index` before it. Throws `std::out_of_range` if there is none.
  [[nodiscard]] const value_type& nth(size_type index) const
    requires ordered_engine<Engine>
  {
    require_below("nth()", index, size());
    return *const_iterator(&engine_, index);
  }

  /// How many keys are less than `key`.
  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] size_type rank(const key_arg<K>& key) const {
    return engine_.lower_bound(key).index();
  }

  /// By value. Skips what the two share.
  friend bool operator==(const keyed_reader& a, const keyed_reader& b) {
    require_equality();
    return a.size() == b.size() && a.is_subset_of(b);
  }

  template <std::derived_from<keyed_reader> Same>
    requires ordered_engine<Engine>
  friend auto operator<=>(const Same& a, const Same& b) {
    return compare_ranges(a, b);
  }

  /// Does not depend on the order of the entries.
  template <class State>
  friend State AbslHashValue(State state, const keyed_reader& entries) {
    std::size_t sum = 0;
    for (const value_type& each : entries) sum += entries.hash_entry(each);
    return State::combine(std::move(state), sum, entries.size());
  }

  /// Prints as `{a: 1, b: 2}`, or `{a, b}`.
  template <class Char, class Traits>
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const keyed_reader& entries)
    requires requires(const key_type& key, const found_type& value) { out << key << value; }
  {
    return print_range(out, "{}", entries, [&](const value_type& each) {
      if constexpr (is_map) out << each.first << ": ";
      out << value_of(each);
    });
  }

 protected:
  friend struct access;

  keyed_reader() = default;
  explicit keyed_reader(Engine engine) noexcept : engine_(std::move(engine)) {}

  static auto& value_of(auto& entry) noexcept {
    if constexpr (is_map) {
      return entry.second;
    } else {
      return entry;
    }
  }

  static void require_equality() noexcept {
    static_assert(comparable<found_type>,
                  "Firn: comparing maps or sets needs operator== for their values or elements.");
  }

  /// An empty engine with the functions given, or else with those of `source` if that is one of us.
  template <class Source, class... Functions>
  static Engine engine_for(const Source& source, Functions... functions) {
    if constexpr (sizeof...(Functions) == 0 && std::derived_from<Source, keyed_reader>) {
      return static_cast<const keyed_reader&>(source).engine_.empty_like();
    } else {
      return Engine(std::move(functions)...);
    }
  }

  static const value_type& require_found(const value_type* entry) {
    if (entry == nullptr) throw_out_of_range("firn: at() got a key that is not there");
    return *entry;
  }

  template <bool Mutable, class R>
  static Engine filled(Engine engine, const editing<Mutable>& mode, R&& range) {
    if constexpr (ordered_engine<Engine>) {
      engine.fill(mode, std::forward<R>(range));
    } else {
      for (auto&& each : range)
        put(engine, mode, value_type(std::forward<decltype(each)>(each)), Engine::is_table);
    }
    return engine;
  }

  Engine engine_;

 private:
  [[nodiscard]] auto all() const noexcept { return std::ranges::subrange(begin(), end(), size()); }

  /// Equal containers may have keys that are only equivalent, so those need the container's own
  /// hasher, and count for nothing where that is not known to agree between two containers.
  [[nodiscard]] std::size_t hash_entry(const value_type& entry) const {
    std::size_t of_key = 0;
    if constexpr (!is_map && std::equality_comparable<key_type> && hashable<key_type>) {
      of_key = hash_of_values(entry);
    } else if constexpr (hashed_engine<Engine> && Engine::is_stateless) {
      of_key = detail::call(engine_.hasher(), key_of<Engine>(entry));
    } else if constexpr (requires { typename Engine::comparator::is_natural; } &&
                         hashable<key_type>) {
      of_key = hash_of_values(key_of<Engine>(entry));
    }
    if constexpr (is_map) {
      return hash_of_values(of_key, entry.second);
    } else {
      return hash_of_values(of_key);
    }
  }

  template <class T>
  static constexpr bool hashable = std::is_default_constructible_v<absl::Hash<T>>;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_KEYED_READER_H_
