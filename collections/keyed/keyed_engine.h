// What the two engines of maps and sets have in common. A set is a map whose `Mapped` is `void`.

#ifndef FIRN_COLLECTIONS_KEYED_KEYED_ENGINE_H_
#define FIRN_COLLECTIONS_KEYED_KEYED_ENGINE_H_

#include <firn/collections/nodes/modify.h>
#include <firn/collections/nodes/node.h>
#include <firn/functional.h>

#include <concepts>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace firn::detail {

/// An update is in two steps. `locate(key)` gives a cursor, whose `found` is the entry or null;
/// only this step calls the user's functions on the key. Then `insert`, `replace`, `erase` or
/// `writable` takes the cursor, on that engine or a fresh copy of it. They move from the entry they
/// are given, and change nothing if they throw.
///
/// Two visits skip what engines share, and stop when their function returns false.
/// `a.for_each_unshared(b, f)` gives the entries of `a`. `a.for_each_pair(b, f)` gives pointers to
/// the entries with one key on both sides, either of which may be null.
template <class E>
concept keyed_engine = requires {
  typename E::key_type;
  typename E::mapped_type;
  typename E::entry;
  typename E::cursor;
};

template <class Key, class Mapped>
struct entry_traits {
  using type = std::pair<const Key, Mapped>;
  static const Key& key(const type& entry) noexcept { return entry.first; }
};

template <class Key>
struct entry_traits<Key, void> {
  using type = Key;
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): entries lie in nodes
  static const Key& key(const Key& entry) noexcept { return entry; }
};

template <keyed_engine E>
const typename E::key_type& key_of(const typename E::entry& entry) noexcept {
  return entry_traits<typename E::key_type, typename E::mapped_type>::key(entry);
}

/// For deducing a map's type from a range of pairs.
template <std::ranges::input_range R>
using range_key = std::remove_const_t<typename std::ranges::range_value_t<R>::first_type>;
template <std::ranges::input_range R>
using range_mapped = typename std::ranges::range_value_t<R>::second_type;

template <class Function>
concept transparent = requires { typename Function::is_transparent; };

/// Two function objects of such a type act alike, so a result may take either side's.
template <class Function>
concept stateless = std::is_empty_v<Function>;

/// Whether nothing tells two keys apart that `Function` takes for the same.
template <class Key, class Function>
concept exact_keys =
    (std::is_integral_v<Key> || std::is_enum_v<Key> || std::is_same_v<Key, std::string>) &&
    (std::is_same_v<Function, equal_to<Key>> || std::is_same_v<Function, less<Key>>);

/// Calls a hasher or comparator. One that is not const is copied first: the container may be
/// frozen, and shared between threads.
template <class Function, class... Args>
auto call(const Function& function, const Args&... args) {
  if constexpr (std::is_invocable_v<const Function&, const Args&...>) {
    return function(args...);
  } else {
    return Function(function)(args...);
  }
}

/// For the function of a container that is moved. A copy leaves that usable, but must not throw.
template <std::copy_constructible Function>
Function copy_or_move(Function& function) noexcept {
  if constexpr (std::is_nothrow_copy_constructible_v<Function>) {
    return function;
  } else {
    return std::move(function);
  }
}

/// Works for a lambda with captures too, which has no assignment.
template <std::move_constructible Function>
void swap_function(Function& a, Function& b) noexcept {
  if constexpr (std::swappable<Function>) {
    std::ranges::swap(a, b);
  } else if constexpr (!stateless<Function>) {
    // The type of a lambda may have been named with its variable's `const`.
    auto* const first = const_cast<std::remove_const_t<Function>*>(std::addressof(a));
    auto* const second = const_cast<std::remove_const_t<Function>*>(std::addressof(b));
    auto held = std::move(*first);
    std::destroy_at(first);
    std::construct_at(first, std::move(*second));
    std::destroy_at(second);
    std::construct_at(second, std::move(held));
  }
}

/// Adds `entry`, or with `overwrite` puts it in the place of one with its key.
template <keyed_engine E, bool Mutable>
void put(E& engine, const editing<Mutable>& mode, typename E::entry entry, bool overwrite) {
  typename E::cursor at = engine.locate(key_of<E>(entry));
  if (at.found == nullptr) {
    engine.insert(mode, at, entry);
  } else if (overwrite) {
    engine.replace(mode, at, entry);
  }
}

template <keyed_engine E, bool Mutable, class K>
bool remove(E& engine, const editing<Mutable>& mode, const K& key) {
  typename E::cursor at = engine.locate(key);
  if (at.found != nullptr) engine.erase(mode, at);
  return at.found != nullptr;
}

/// Removes the entries whose keys are not equal to themselves, as NaN is not. No look-up finds
/// them.
template <keyed_engine E, bool Mutable>
void remove_unfindable(E& engine, const editing<Mutable>& mode) {
  for (auto at = engine.begin(); at != engine.end();) {
    at = engine.equivalent(key_of<E>(*at), key_of<E>(*at)) ? std::next(at) : engine.erase(mode, at);
  }
}

/// Asks once about each entry. `mode()` gives the mode for one change.
template <keyed_engine E, std::predicate<const typename E::entry&> Unwanted>
void remove_if(E& engine, auto mode, Unwanted& unwanted) {
  const E before = engine;
  if constexpr (requires { engine.key_less(); }) {
    for (auto at = before.begin(); at != before.end(); ++at) {
      const std::size_t removed = before.size() - engine.size();
      if (std::invoke(unwanted, *at))
        engine.erase(mode(), typename E::const_iterator(&engine, at.index() - removed));
    }
  } else {
    // By key, since that merges the buckets that it empties.
    bool missed = false;
    std::vector<const typename E::entry*> unfindable_kept;
    for (auto at = before.begin(); at != before.end(); ++at) {
      const auto& key = key_of<E>(*at);
      if (std::invoke(unwanted, *at)) {
        missed = !remove(engine, mode(), key) || missed;
      } else if (!before.equivalent(key, key)) {
        unfindable_kept.push_back(std::addressof(*at));
      }
    }
    if (!missed) return;
    E result = engine;
    remove_unfindable(result, mode());
    for (const auto* each : unfindable_kept) put(result, mode(), *each, false);
    engine = std::move(result);
  }
}

/// Whether both have the same keys, and `same` holds for each. Never, for functions that may
/// differ.
template <keyed_engine E, class Same>
bool entries_match(const E& a, const E& b, Same& same) {
  return E::is_stateless && a.size() == b.size() &&
         a.for_each_unshared(b, [&](const typename E::entry& ours) {
           const typename E::entry* theirs = b.get(key_of<E>(ours));
           return theirs != nullptr && same(ours, *theirs);
         });
}

/// `for_each_pair`, whatever the order of either side.
template <keyed_engine E, class F>
bool for_each_pair_by_lookup(const E& a, const E& b, F& f) {
  using entry = typename E::entry;
  return a.for_each_unshared(b, [&](const entry& x) {
    return f(std::addressof(x), b.get(key_of<E>(x)));
  }) && b.for_each_unshared(a, [&](const entry& y) {
    return a.get(key_of<E>(y)) != nullptr ||
           f(static_cast<const entry*>(nullptr), std::addressof(y));
  });
}

/// Puts a builder's entries back in their places, after `thaw` has redirected edges in their keys.
template <keyed_engine E>
void rebuild_engine(E& engine) {
  const editing<holds_edges<E>> mode;
  E fresh = engine.empty_like();
  for (auto at = engine.begin(); at != engine.end(); ++at) {
    typename E::entry entry = *at;
    detail::reindex(entry);
    put(fresh, mode, std::move(entry), false);
  }
  engine = std::move(fresh);
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_KEYED_ENGINE_H_
