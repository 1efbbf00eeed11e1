// Set algebra over either engine. An operation first tries hash_zip.h or sorted_zip.h, which work
// on whole nodes. Otherwise it visits what the two sides do not share, or the smaller side, and
// updates a copy of the side that is nearer to the result.

#ifndef FIRN_COLLECTIONS_KEYED_ALGEBRA_H_
#define FIRN_COLLECTIONS_KEYED_ALGEBRA_H_

#include <firn/collections/keyed/keyed_engine.h>

#include <concepts>
#include <cstdint>
#include <optional>

namespace firn::detail {

/// Whether the entries with one key are known to be the same.
template <keyed_engine E>
bool same_entry(const typename E::entry& a, const typename E::entry& b) {
  if constexpr (std::is_void_v<typename E::mapped_type>) {
    // A set's elements may be records, of which the key is only a part.
    if constexpr (comparable<typename E::key_type>) return detail::equals(a, b);
    return true;
  } else {
    return detail::equals(a.second, b.second);
  }
}

/// Which entries an operation keeps.
struct zip_rule {
  enum class side : std::uint8_t { neither, ours, theirs, combined };

  bool only_ours;
  bool only_theirs;
  side common;
};

/// Nothing, unless both are in one order, and a pass over them pays.
template <zip_rule Rule, keyed_engine E, class Combine = std::nullptr_t>
std::optional<E> zipped([[maybe_unused]] const E& a, [[maybe_unused]] const E& b,
                        [[maybe_unused]] Combine combine = nullptr) {
  if constexpr (E::is_stateless) return a.template zip<Rule>(b, combine);
  return std::nullopt;
}

template <keyed_engine E>
bool is_much_smaller(const E& a, const E& b) noexcept {
  return a.size() < b.size() / 2;
}

/// Calls `f` on each entry of `a` whose key `b` lacks.
template <keyed_engine E, std::invocable<const typename E::entry&> F>
void for_each_missing(const E& a, const E& b, F f) {
  a.for_each_unshared(b, [&](const typename E::entry& each) {
    if (b.get(key_of<E>(each)) == nullptr) f(each);
    return true;
  });
}

template <keyed_engine E>
E merged(const E& a, const E& b) {
  using entry = typename E::entry;
  if (a.root() == b.root()) return a;
  if (auto all = zipped<zip_rule{true, true, zip_rule::side::theirs}>(a, b)) return *std::move(all);
  E result = a;
  if (E::is_stateless && is_much_smaller(a, b)) {
    result = b;
    for_each_missing(a, b, [&](const entry& each) { put(result, frozen_nodes, each, false); });
  } else {
    b.for_each_unshared(a, [&](const entry& each) {
      put(result, frozen_nodes, each, true);
      return true;
    });
  }
  return result;
}

/// `combine(ours, theirs)` gives the entry for a key that both have. It may do more than pick one,
/// so shared parts cannot be skipped.
template <keyed_engine E, class Combine>
E merged(const E& a, const E& b, Combine combine) {
  if (auto all = zipped<zip_rule{true, true, zip_rule::side::combined}>(a, b, combine))
    return *std::move(all);
  const bool from_b = E::is_stateless && is_much_smaller(a, b);
  const E& added = from_b ? a : b;
  E result = from_b ? b : a;
  for (auto each = added.begin(); each != added.end(); ++each) {
    typename E::cursor at = result.locate(key_of<E>(*each));
    if (at.found == nullptr) {
      typename E::entry entry = *each;
      result.insert(frozen_nodes, at, entry);
    } else {
      typename E::entry entry = from_b ? combine(*each, *at.found) : combine(*at.found, *each);
      result.replace(frozen_nodes, at, entry);
    }
  }
  return result;
}

template <keyed_engine E>
E intersected(const E& a, const E& b) {
  using entry = typename E::entry;
  if (auto common = zipped<zip_rule{false, false, zip_rule::side::ours}>(a, b))
    return common->size() == a.size() ? a : *std::move(common);
  if (is_much_smaller(b, a)) {
    E result = a.empty_like();
    for (auto each = b.begin(); each != b.end(); ++each) {
      if (const entry* ours = a.get(key_of<E>(*each))) put(result, frozen_nodes, *ours, false);
    }
    return result;
  }
  E result = a;
  bool missed = false;
  for_each_missing(a, b, [&](const entry& each) {
    missed = !remove(result, frozen_nodes, key_of<E>(each)) || missed;
  });
  if (missed) remove_unfindable(result, frozen_nodes);
  return result;
}

template <keyed_engine E>
E subtracted(const E& a, const E& b) {
  using entry = typename E::entry;
  if (auto rest = zipped<zip_rule{true, false, zip_rule::side::neither}>(a, b))
    return rest->size() == a.size() ? a : *std::move(rest);
  if (is_much_smaller(b, a)) {
    E result = a;
    for (auto each = b.begin(); each != b.end(); ++each) {
      remove(result, frozen_nodes, key_of<E>(*each));
    }
    return result;
  }
  E result = a.empty_like();
  for_each_missing(a, b, [&](const entry& each) { put(result, frozen_nodes, each, false); });
  return result;
}

template <keyed_engine E>
bool is_subset(const E& a, const E& b) {
  return a.size() <= b.size() && a.for_each_unshared(b, [&](const typename E::entry& each) {
    const typename E::entry* theirs = b.get(key_of<E>(each));
    return theirs != nullptr && same_entry<E>(each, *theirs);
  });
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_ALGEBRA_H_
