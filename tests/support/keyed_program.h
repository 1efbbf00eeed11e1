// One random update of a map, a set or a builder, beside the same of a `std::map`.

#ifndef FIRN_TESTS_SUPPORT_KEYED_PROGRAM_H_
#define FIRN_TESTS_SUPPORT_KEYED_PROGRAM_H_

#include <algorithm>
#include <map>
#include <vector>

#include "support/elements.h"

namespace firn::test {

/// The values of a set are all 0.
using keyed_model = std::map<int, int>;

template <class C>
inline constexpr bool is_set = std::is_void_v<typename C::mapped_type>;

template <class C>
typename C::value_type entry_of(int key, int value) {
  if constexpr (is_set<C>) {
    return key;
  } else {
    return {key, value};
  }
}

template <class C>
bool matches(const C& actual, const keyed_model& expected) {
  keyed_model seen;
  for (const auto& each : actual) {
    if constexpr (is_set<C>) {
      seen[int(each)] = 0;
    } else {
      seen[int(each.first)] = int(each.second);
    }
  }
  return is_sound(actual) && actual.size() == expected.size() && seen == expected;
}

/// Collides in all bits within each of `Groups` groups.
template <int Groups>
struct weak_hash {
  std::size_t operator()(int key) const { return std::size_t(key % Groups); }
};

struct keyed_update {
  template <class Random>
  keyed_update(Random& random, int keys, bool for_set, bool growing)
      : kind(unsigned(random() % 4 != 0 ? (growing ? random() % 3 : 4) : 3 + (random() % 2))),
        key(int(random() % unsigned(keys))),
        value(for_set ? 0 : int(random() % 100)) {}

  void to_model(keyed_model& model) const {
    switch (kind) {
      case 0:
        model.insert({key, value});
        break;
      case 1:
        model[key] = value;
        break;
      case 2:
        model[key] = model.contains(key) ? model[key] + value : value;
        break;
      case 3:
        if (model.contains(key)) model[key] += value;
        break;
      default:
        model.erase(key);
    }
  }

  /// `Frozen` may be an rvalue.
  template <class Frozen, class C = std::remove_cvref_t<Frozen>>
  C to_frozen(Frozen&& c) const {
    const auto add = [&](const auto& old) { return int(old) + value; };
    if (kind == 0) return std::forward<Frozen>(c).insert(entry_of<C>(key, value));
    if (kind == 4) return std::forward<Frozen>(c).erase(key);
    if (kind == 3 || (kind == 2 && c.contains(key))) {
      return std::forward<Frozen>(c).update_if_exists(key, add);
    }
    return std::forward<Frozen>(c).insert_or_assign(entry_of<C>(key, value));
  }

  template <class B>
  void to_builder(B& b) const {
    const auto* old = std::as_const(b).get(key);
    if (kind == 0) {
      b.insert(entry_of<B>(key, value));
    } else if (kind == 4) {
      b.erase(key);
    } else if (kind != 3 || old != nullptr) {
      b.insert_or_assign(entry_of<B>(key, value + (kind != 1 && old != nullptr ? int(*old) : 0)));
    }
  }

  unsigned kind;
  int key;
  int value;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_KEYED_PROGRAM_H_
