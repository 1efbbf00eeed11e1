// The writing members of all builders of maps and sets.

#ifndef FIRN_COLLECTIONS_KEYED_KEYED_BUILDER_H_
#define FIRN_COLLECTIONS_KEYED_KEYED_BUILDER_H_

#include <firn/collections/keyed/keyed_modify.h>
#include <firn/collections/keyed/keyed_reader.h>
#include <firn/collections/nodes/iterator_check.h>
#include <firn/collections/nodes/leaf.h>

#include <initializer_list>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

namespace firn::detail {

/// Reads like Abseil's containers, but copies and freezes in O(1). It may be a field of an object,
/// and a cycle may run through its entries.
///
/// References and iterators last until the builder changes size, or is copied, frozen or assigned
/// to. Overwriting values ends none. While it shares nodes, non-const access copies them, and so
/// may throw, and ends the references that came from const access.
///
/// If a member throws, its change to each entry was made wholly or not at all, unless it was the
/// value's own assignment that threw.
template <class Self, class Frozen, keyed_engine Engine>
class keyed_builder : public keyed_reader<Engine> {
  using reader = keyed_reader<Engine>;
  using reader::engine_;
  using reader::is_map;
  using typename reader::found_type;
  template <class K>
  using key_arg = typename reader::template key_arg<K>;

  static auto mode() noexcept { return editing<holds_edges<Engine>>(); }

 public:
  using typename reader::const_iterator;
  using typename reader::key_type;
  using typename reader::size_type;
  using typename reader::value_type;
  using iterator = std::conditional_t<is_map, typename Engine::iterator, const_iterator>;
  using reference = std::conditional_t<is_map, value_type&, const value_type&>;

  /// The constructors are those of the frozen form.
  keyed_builder() = default;

  template <class First, class... Rest>
    requires(!std::derived_from<First, reader> && functions_for<Engine, First, Rest...>)
  explicit keyed_builder(First first, Rest... rest)
      : reader(Engine(std::move(first), std::move(rest)...)) {}

  template <other_range_of<value_type, keyed_builder> R, class... Functions>
    requires functions_for<Engine, Functions...>
  explicit keyed_builder(R&& entries, Functions... functions)
      : reader(reader::filled(reader::engine_for(entries, std::move(functions)...), mode(),
                              std::forward<R>(entries))) {}

  keyed_builder(std::initializer_list<value_type> entries)
      : reader(reader::filled(Engine(), mode(), entries)) {}

  template <class... Functions>
    requires(sizeof...(Functions) > 0 && functions_for<Engine, Functions...>)
  keyed_builder(std::initializer_list<value_type> entries, Functions... functions)
      : reader(reader::filled(Engine(std::move(functions)...), mode(), entries)) {}

  template <std::input_iterator It, std::sentinel_for<It> End, class... Functions>
    requires functions_for<Engine, Functions...>
  keyed_builder(It first, End last, Functions... functions)
      : keyed_builder(std::ranges::subrange(std::move(first), std::move(last)),
                      std::move(functions)...) {}

  /// For the frozen form.
  keyed_builder(from_engine /*tag*/, Engine engine) noexcept : reader(std::move(engine)) {}

  /// Keeps the hasher and comparator.
  Self& operator=(std::initializer_list<value_type> entries) {  // NOLINT
    engine_ = reader::filled(engine_.empty_like(), mode(), entries);
    return static_cast<Self&>(*this);
  }

  /// A frozen container that shares this storage. O(1), plus freezing what the entries reach.
  [[nodiscard]] Frozen freeze() const& { return keyed_builder(*this).freeze(); }

  /// The same, but gives the storage away, so that the result can be updated in place.
  [[nodiscard]] Frozen freeze() && { return Frozen(from_engine{}, take_frozen(engine_)); }

  using reader::at;
  using reader::begin;
  using reader::end;
  using reader::equal_range;
  using reader::find;
  using reader::get;
  using reader::keys;
  using reader::lower_bound;
  using reader::range;
  using reader::rbegin;
  using reader::rend;
  using reader::upper_bound;
  using reader::values;

  [[nodiscard]] iterator begin() { return writable(engine_.begin()); }
  [[nodiscard]] iterator end() { return writable(engine_.end()); }

  [[nodiscard]] auto rbegin()
    requires ordered_engine<Engine>
  {
    return std::reverse_iterator(end());
  }
  [[nodiscard]] auto rend()
    requires ordered_engine<Engine>
  {
    return std::reverse_iterator(begin());
  }

  /// Values may be written while either view is walked.
  [[nodiscard]] auto keys() &
    requires is_map
  {
    return std::views::keys(*this);
  }
  [[nodiscard]] auto values() &
    requires is_map
  {
    return std::views::values(*this);
  }

  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] std::pair<iterator, iterator> equal_range(const key_arg<K>& key) {
    return {lower_bound<K>(key), upper_bound<K>(key)};
  }
  template <class K = key_type, class L = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] auto range(const key_arg<K>& first, const key_arg<L>& last) & {
    const iterator from = lower_bound<K>(first);
    return std::ranges::subrange(from, std::max(from, lower_bound<L>(last)));
  }

  template <class K = key_type>
  [[nodiscard]] iterator find(const key_arg<K>& key) {
    return writable(engine_.find(key));
  }
  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] iterator lower_bound(const key_arg<K>& key) {
    return writable(engine_.lower_bound(key));
  }
  template <class K = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] iterator upper_bound(const key_arg<K>& key) {
    return writable(engine_.upper_bound(key));
  }

  template <class K = key_type>
    requires is_map
  [[nodiscard]] found_type* get(const key_arg<K>& key) {
    auto at = engine_.locate(key);
    return at.found != nullptr ? std::addressof(engine_.writable(mode(), at).second) : nullptr;
  }
  template <class K = key_type>
    requires is_map
  [[nodiscard]] found_type& at(const key_arg<K>& key) {
    auto at = engine_.locate(key);
    reader::require_found(at.found);
    return engine_.writable(mode(), at).second;
  }

  /// Adds a default-constructed value if there is none.
  template <class K = key_type>
    requires is_map && std::constructible_from<key_type, K>
  found_type& operator[](K&& key) {
    auto&& probe = as_key(std::forward<K>(key));
    auto at = engine_.locate(probe);
    return find_or_add(at, std::forward<decltype(probe)>(probe)).second;
  }

  /// These return where the key is, and whether it is new.
  template <class K = key_type, class... Args>
    requires is_map && std::constructible_from<key_type, K> &&
             std::constructible_from<found_type, Args...>
  std::pair<iterator, bool> try_emplace(K&& key, Args&&... args) {
    auto&& probe = as_key(std::forward<K>(key));
    auto at = engine_.locate(probe);
    return result(
        at, find_or_add(at, std::forward<decltype(probe)>(probe), std::forward<Args>(args)...));
  }

  /// If the key is there, a map or set keeps the entry that it has, and a table takes the new one.
  std::pair<iterator, bool> insert(value_type entry) { return add(entry, Engine::is_table); }
  std::pair<iterator, bool> insert_or_assign(value_type entry) { return add(entry, true); }

  template <class K = key_type, class V = found_type>
    requires is_map && std::constructible_from<value_type, K, V>
  std::pair<iterator, bool> insert_or_assign(K&& key, V&& value) {
    value_type entry(std::forward<K>(key), std::forward<V>(value));
    auto at = engine_.locate(entry.first);
    return result(
        at, at.found == nullptr ? engine_.insert(mode(), at, entry) : overwrite(at, entry.second));
  }

  template <class... Args>
    requires std::constructible_from<value_type, Args...>
  std::pair<iterator, bool> emplace(Args&&... args) {
    value_type entry(std::forward<Args>(args)...);
    return add(entry, Engine::is_table);
  }

  /// These do in place what those of a frozen map do.
  template <source_of<key_type> K = key_type>
    requires is_map
  void set(K&& key, found_type value) {
    insert_or_assign(static_cast<key_type>(std::forward<K>(key)), std::move(value));
  }
  template <class K = key_type, updater<found_type> F>
  void update(const key_arg<K>& key, F f) {
    if (update_if_exists<K>(key, std::ref(f))) return;
    const found_type blank = found_type();
    revise(key, std::invoke(f, blank));
  }
  /// Returns whether the key was there.
  template <class K = key_type, updater<found_type> F>
  bool update_if_exists(const key_arg<K>& key, F f) {
    const found_type* old = reader::template get<K>(key);
    if (old != nullptr) revise(key, std::invoke(f, *old));
    return old != nullptr;
  }

  /// These ignore the hint. They are here for `std::inserter` and for ported code.
  iterator insert(const_iterator /*hint*/, value_type entry) {
    return insert(std::move(entry)).first;
  }
  template <class... Args>
    requires std::constructible_from<value_type, Args...>
  iterator emplace_hint(const_iterator /*hint*/, Args&&... args) {
    return emplace(std::forward<Args>(args)...).first;
  }

  template <range_of<value_type> R>
  void insert_range(R&& entries) {
    for (auto&& each : entries) emplace(std::forward<decltype(each)>(each));
  }
  template <std::input_iterator It, std::sentinel_for<It> End>
  void insert(It first, End last) {
    insert_range(std::ranges::subrange(std::move(first), std::move(last)));
  }
  void insert(std::initializer_list<value_type> entries) { insert_range(entries); }

  /// Returns how many were erased.
  template <class K = key_type>
    requires(!std::convertible_to<K, const_iterator>)
  size_type erase(const key_arg<K>& key) {
    return remove(engine_, mode(), key) ? 1 : 0;
  }

  /// Returns what follows. All other iterators end, so write `it = erase(it)`, not `erase(it++)`.
  iterator erase(const_iterator position) {
    if (position == engine_.end()) throw_out_of_range("firn: erase() got the end");
    return writable(engine_.erase(mode(), position));
  }

  /// O(log n).
  iterator erase(const_iterator first, const_iterator last)
    requires ordered_engine<Engine>
  {
    require_at_most("erase()", last.index(), this->size());
    require_at_most("erase()", first.index(), last.index());
    if (first != last) engine_.keep(mode(), {0, first.index()}, {last.index(), this->size()});
    return writable(const_iterator(&engine_, first.index()));
  }

  template <std::predicate<const value_type&> Predicate>
  size_type erase_if(Predicate unwanted) {
    const size_type before = this->size();
    detail::remove_if(engine_, mode, unwanted);
    return before - this->size();
  }

  template <std::predicate<const value_type&> Predicate>
  friend size_type erase_if(Self& builder, Predicate unwanted) {
    return builder.erase_if(std::move(unwanted));
  }

  /// Adds the entries of `other`, whose values win where both have a key. `other` does not change.
  void merge(const reader& other) {
    if (this->identical_to(other)) return;
    const Engine theirs = access::engine_of(other);
    std::vector<const value_type*> unshared;  // Listed first: a copy of ours would end references.
    theirs.for_each_unshared(engine_, [&](const value_type& each) {
      unshared.push_back(std::addressof(each));
      return true;
    });
    for (const value_type* each : unshared) {
      if constexpr (is_map) {
        insert_or_assign(each->first, each->second);
      } else {
        put(engine_, mode(), *each, true);
      }
    }
  }

  /// Only checks the size: a builder never moves all its entries to grow.
  void reserve(size_type count) const {
    if (count > this->max_size()) throw_length_error();
  }

  void clear() { engine_ = engine_.empty_like(); }
  void swap(Self& other) noexcept { std::swap(engine_, other.engine_); }
  friend void swap(Self& a, Self& b) noexcept { a.swap(b); }

 private:
  iterator writable(const_iterator position) {
    if constexpr (is_map) {
      return engine_.writable(position);
    } else {
      return position;
    }
  }

  template <class K>
  void revise(const K& key, found_type value) {
    if constexpr (is_map) {
      insert_or_assign(key_type(key), std::move(value));
    } else {
      if (!engine_.equivalent(value, key)) throw_key_changed();
      add(value, true);
    }
  }

  /// `key` itself if the engine can look it up.
  template <class K>
  static decltype(auto) as_key(K&& key) {
    if constexpr (Engine::is_transparent || std::same_as<std::remove_cvref_t<K>, key_type>) {
      return std::forward<K>(key);
    } else {
      return static_cast<key_type>(std::forward<K>(key));
    }
  }

  template <class K, class... Args>
  value_type& find_or_add(typename Engine::cursor& at, K&& key, Args&&... args) {
    if (at.found != nullptr) return engine_.writable(mode(), at);
    value_type entry(std::piecewise_construct, std::forward_as_tuple(std::forward<K>(key)),
                     std::forward_as_tuple(std::forward<Args>(args)...));
    return engine_.insert(mode(), at, entry);
  }

  /// Keeps the key, and the address of the value too unless that can be neither moved nor assigned.
  value_type& overwrite(typename Engine::cursor& at, found_type& value)
    requires is_map
  {
    const auto held = mode();
    if constexpr (std::is_nothrow_move_constructible_v<found_type> &&
                  !std::is_const_v<found_type>) {
      value_type& entry = engine_.writable(held, at);
      std::destroy_at(std::addressof(entry.second));
      std::construct_at(std::addressof(entry.second), std::move(value));
      return entry;
    } else if constexpr (std::is_move_assignable_v<found_type>) {
      value_type& entry = engine_.writable(held, at);
      entry.second = std::move(value);
      return entry;
    } else {
      value_type entry(at.found->first, std::move(value));
      return engine_.replace(held, at, entry);
    }
  }

  std::pair<iterator, bool> add(value_type& entry, bool replace) {
    auto at = engine_.locate(key_of<Engine>(entry));
    if (at.found == nullptr) return result(at, engine_.insert(mode(), at, entry));
    if (replace) {
      // Such an entry cannot be replaced where it lies, so it keeps its key.
      if constexpr (is_map && !movable_in_place<value_type>)
        return result(at, overwrite(at, entry.second));
      return result(at, engine_.replace(mode(), at, entry));
    }
    if constexpr (is_map) return result(at, engine_.writable(mode(), at));
    return result(at, const_cast<value_type&>(*at.found));
  }

  std::pair<iterator, bool> result(const typename Engine::cursor& at, value_type& entry) {
    return {engine_.iterator_to(at, entry), at.found == nullptr};
  }

  [[no_unique_address]] builder_mark::setter marked_{engine_.mark};

  FIRN_DETAIL_FIELDS(engine_);
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_KEYED_BUILDER_H_
