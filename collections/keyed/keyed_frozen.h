// The updates of all frozen maps and sets.

#ifndef FIRN_COLLECTIONS_KEYED_KEYED_FROZEN_H_
#define FIRN_COLLECTIONS_KEYED_KEYED_FROZEN_H_

#include <firn/collections/keyed/algebra.h>
#include <firn/collections/keyed/keyed_modify.h>
#include <firn/collections/keyed/keyed_reader.h>

#include <initializer_list>
#include <memory>
#include <utility>

namespace firn::detail {

/// An update returns a new version that shares all it can with this one. Called on an rvalue, it
/// reuses the nodes that no other version has. It throws `frozen_error` for an entry that reaches a
/// mutable object. If it throws, or if the hasher or comparator does, nothing has changed.
template <class Self, class Builder, keyed_engine Engine>
class keyed_frozen : public keyed_reader<Engine> {
  using reader = keyed_reader<Engine>;
  using reader::is_map;
  using typename reader::found_type;
  template <class K>
  using key_arg = typename reader::template key_arg<K>;

 public:
  using typename reader::key_type;
  using typename reader::value_type;
  using iterator = typename reader::const_iterator;
  using reference = const value_type&;

  /// Allocates nothing.
  keyed_frozen() = default;

  /// Each constructor may end with a comparator, or with a hasher and perhaps an equality.
  template <class First, class... Rest>
    requires(!std::derived_from<First, reader> && functions_for<Engine, First, Rest...>)
  explicit keyed_frozen(First first, Rest... rest)
      : reader(Engine(std::move(first), std::move(rest)...)) {}

  /// Of entries with one key, the first is kept; in a table, the last. Sorted input makes a sorted
  /// container in O(n).
  template <other_range_of<value_type, keyed_frozen> R, class... Functions>
    requires functions_for<Engine, Functions...>
  explicit keyed_frozen(R&& entries, Functions... functions)
      : reader(reader::filled(reader::engine_for(entries, std::move(functions)...), frozen_nodes,
                              std::forward<R>(entries))) {}

  keyed_frozen(std::initializer_list<value_type> entries)
      : reader(reader::filled(Engine(), frozen_nodes, entries)) {}

  template <class... Functions>
    requires(sizeof...(Functions) > 0 && functions_for<Engine, Functions...>)
  keyed_frozen(std::initializer_list<value_type> entries, Functions... functions)
      : reader(reader::filled(Engine(std::move(functions)...), frozen_nodes, entries)) {}

  template <std::input_iterator It, std::sentinel_for<It> End, class... Functions>
    requires functions_for<Engine, Functions...>
  keyed_frozen(It first, End last, Functions... functions)
      : keyed_frozen(std::ranges::subrange(std::move(first), std::move(last)),
                     std::move(functions)...) {}

  /// A builder that starts with these entries. O(1).
  [[nodiscard]] Builder thaw() const& { return copy().thaw(); }
  [[nodiscard]] Builder thaw() && { return Builder(from_engine{}, std::move(this->engine_)); }

  /// With `entry`, unless its key is there already. In a table, it then takes the other's place.
  [[nodiscard]] Self insert(value_type entry) const& { return copy().insert(std::move(entry)); }
  [[nodiscard]] Self insert(value_type entry) && { return with(entry, Engine::is_table); }

  /// The same for each of `entries`.
  [[nodiscard]] Self insert(std::initializer_list<value_type> entries) const& {
    return copy().insert(entries);
  }
  [[nodiscard]] Self insert(std::initializer_list<value_type> entries) && {
    Self result = copy();
    for (const value_type& each : entries)
      put(result.engine_, frozen_nodes, each, Engine::is_table);
    return result;
  }

  /// With `value` for `key`, whether or not that was there. A key that was there stays.
  template <source_of<key_type> K = key_type>
    requires is_map
  [[nodiscard]] Self set(K&& key, found_type value) const& {
    value_type entry(static_cast<key_type>(std::forward<K>(key)), std::move(value));
    return copy().with_value(entry);
  }
  template <source_of<key_type> K = key_type>
    requires is_map
  [[nodiscard]] Self set(K&& key, found_type value) && {
    value_type entry(static_cast<key_type>(std::forward<K>(key)), std::move(value));
    return with_value(entry);
  }

  /// With `entry`, in the place of any that has its key. For sets of records.
  [[nodiscard]] Self insert_or_assign(value_type entry) const& { return copy().with(entry, true); }
  [[nodiscard]] Self insert_or_assign(value_type entry) && { return with(entry, true); }

  /// With `f(value)` for `key`, where a missing value counts as a default-constructed one. In a
  /// set, `f` gets the element, and must give one with that key, or this throws
  /// `std::invalid_argument`.
  template <class K = key_type, updater<found_type> F>
  [[nodiscard]] Self update(const key_arg<K>& key, F f) const& {
    return copy().template update<K>(key, std::move(f));
  }
  template <class K = key_type, updater<found_type> F>
  [[nodiscard]] Self update(const key_arg<K>& key, F f) && {
    auto at = this->engine_.locate(key);
    if (at.found != nullptr) return revise(at, key, f);
    const found_type blank = found_type();
    value_type entry = entry_for(key, key, std::invoke(f, blank));
    this->engine_.insert(frozen_nodes, at, entry);
    return taken();
  }

  /// The same if `key` is there, and otherwise unchanged.
  template <class K = key_type, updater<found_type> F>
  [[nodiscard]] Self update_if_exists(const key_arg<K>& key, F f) const& {
    return copy().template update_if_exists<K>(key, std::move(f));
  }
  template <class K = key_type, updater<found_type> F>
  [[nodiscard]] Self update_if_exists(const key_arg<K>& key, F f) && {
    auto at = this->engine_.locate(key);
    return at.found != nullptr ? revise(at, key, f) : taken();
  }

  /// With the value for `key`, or the element, as `f(T&)` leaves it. Throws `std::out_of_range` if
  /// there is none, and `std::invalid_argument` if `f` changes an element's key. See `update_in`,
  /// of which this is one level.
  template <class K = key_type, modifier<found_type> F>
  [[nodiscard]] Self modify(const key_arg<K>& key, F f) const& {
    return copy().template modify<K>(key, std::move(f));
  }
  template <class K = key_type, modifier<found_type> F>
  [[nodiscard]] Self modify(const key_arg<K>& key, F f) && {
    auto at = this->engine_.locate(key);
    if (at.found == nullptr) throw_out_of_range("firn: modify() got a key that is not there");
    modify_found(this->engine_, at, modifying(f));
    return taken();
  }

  /// Without `key`. If that is not there, the result is identical.
  template <class K = key_type>
  [[nodiscard]] Self erase(const key_arg<K>& key) const& {
    return copy().template erase<K>(key);
  }
  template <class K = key_type>
  [[nodiscard]] Self erase(const key_arg<K>& key) && {
    remove(this->engine_, frozen_nodes, key);
    return taken();
  }

  /// Without the entries that `unwanted` picks. O(n).
  template <std::predicate<const value_type&> Predicate>
  [[nodiscard]] Self erase_if(Predicate unwanted) const {
    Self result = copy();
    detail::remove_if(result.engine_, [] { return frozen_nodes; }, unwanted);
    return result;
  }

  /// Of a sorted container: only the keys from `first` up to, but not including, `last`. O(log n).
  template <class K = key_type, class L = key_type>
    requires ordered_engine<Engine>
  [[nodiscard]] Self slice(const key_arg<K>& first, const key_arg<L>& last) const {
    const auto kept = this->template range<K, L>(first, last);
    Self result = copy();
    result.engine_.keep(frozen_nodes, {kept.begin().index(), kept.end().index()});
    return result;
  }

  /// With the entries of `other` too, which win where both have a key. This, `intersect` and
  /// `subtract` cost in proportion to the smaller side, or to the difference between related ones.
  /// Sorted sides whose keys do not overlap take O(log n).
  [[nodiscard]] Self merge(const Self& other) const {
    return from(merged(this->engine_, other.engine_));
  }

  /// Only the entries whose keys `other` has.
  [[nodiscard]] Self intersect(const Self& other) const {
    return from(intersected(this->engine_, other.engine_));
  }

  /// Only the entries whose keys `other` lacks.
  [[nodiscard]] Self subtract(const Self& other) const {
    return from(subtracted(this->engine_, other.engine_));
  }

  /// As `merge`, but every key that both have gets `resolve(ours, theirs)`, equal values too. So
  /// this costs in proportion to the smaller side, even between related versions.
  template <std::invocable<const found_type&, const found_type&> Resolve>
  [[nodiscard]] Self merge(const Self& other, Resolve resolve) const {
    return from(merged(this->engine_, other.engine_, [&](const value_type& a, const value_type& b) {
      const key_type& key = key_of<Engine>(a);
      return entry_for(key, key, std::invoke(resolve, reader::value_of(a), reader::value_of(b)));
    }));
  }

  /// Calls `report(key, before, after)` for each key that was added, removed or changed, with
  /// pointers to its values, null where it had none. For a set they point at the elements. Stops if
  /// `report` returns `false`. Sorted containers report in order. Skips what the two share.
  template <std::invocable<const key_type&, const found_type*, const found_type*> F>
  void diff_to(const Self& after, F&& report) const {
    reader::require_equality();
    this->engine_.for_each_pair(after.engine_, [&](const value_type* a, const value_type* b) {
      if (a != nullptr && b != nullptr && (a == b || same_entry<Engine>(*a, *b))) return true;
      const auto value = [](const value_type* entry) -> const found_type* {
        return entry != nullptr ? std::addressof(reader::value_of(*entry)) : nullptr;
      };
      return visit_and_continue(report, key_of<Engine>(a != nullptr ? *a : *b), value(a), value(b));
    });
  }

  /// A table's `report` may take the key of a record, in place of the record that has it.
  template <class F>
    requires Engine::is_table &&
             (!std::invocable<F, const key_type&, const found_type*, const found_type*>) &&
             requires(F& report, const Engine& engine, const found_type* record) {
               report(engine.hasher().key_of(*record), record, record);
             }
  void diff_to(const Self& after, F&& report) const {
    diff_to(after, [&](const key_type& record, const found_type* a, const found_type* b) {
      return report(this->engine_.hasher().key_of(record), a, b);
    });
  }

  /// For the builder.
  keyed_frozen(from_engine /*tag*/, Engine engine) noexcept : reader(std::move(engine)) {}

 private:
  [[nodiscard]] static Self from(Engine engine) noexcept {
    return Self(from_engine{}, std::move(engine));
  }
  [[nodiscard]] Self copy() const { return static_cast<const Self&>(*this); }
  [[nodiscard]] Self taken() noexcept { return static_cast<Self&&>(*this); }

  Self with(value_type& entry, bool overwrite) {
    auto at = this->engine_.locate(key_of<Engine>(entry));
    if (at.found == nullptr) {
      this->engine_.insert(frozen_nodes, at, entry);
    } else if (overwrite) {
      this->engine_.replace(frozen_nodes, at, entry);
    }
    return taken();
  }

  Self with_value(value_type& entry) {
    if constexpr (Engine::has_exact_keys) {
      return with(entry, true);
    } else {
      auto at = this->engine_.locate(entry.first);
      if (at.found == nullptr) {
        this->engine_.insert(frozen_nodes, at, entry);
      } else {
        value_type same_key(at.found->first, std::move(entry.second));
        this->engine_.replace(frozen_nodes, at, same_key);
      }
      return taken();
    }
  }

  template <class K, class F>
  Self revise(typename Engine::cursor& at, const K& key, F& f) {
    value_type entry =
        entry_for(key, key_of<Engine>(*at.found), std::invoke(f, reader::value_of(*at.found)));
    this->engine_.replace(frozen_nodes, at, entry);
    return taken();
  }

  /// A map's entry gets the key `stored`. A set's is `value`, which must have the key `wanted`.
  template <class K, class Stored>
  value_type entry_for(const K& wanted, const Stored& stored, found_type value) const {
    if constexpr (is_map) {
      return value_type(key_type(stored), std::move(value));
    } else {
      if (!this->engine_.equivalent(value, wanted)) throw_key_changed();
      return value;
    }
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_KEYED_FROZEN_H_
