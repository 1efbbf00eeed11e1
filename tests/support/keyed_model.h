// Random updates and algebra against std::map, with old versions kept and checked again.

#ifndef FIRN_TESTS_SUPPORT_KEYED_MODEL_H_
#define FIRN_TESTS_SUPPORT_KEYED_MODEL_H_

#include <gtest/gtest.h>

#include "support/fuzz.h"
#include "support/keyed_program.h"

namespace firn::test {

template <class C>
struct keyed_version {
  C actual;
  keyed_model expected;
};

template <class C>
void check_algebra(const keyed_version<C>& a, const keyed_version<C>& b) {
  keyed_model merged = b.expected;
  keyed_model summed = b.expected;
  keyed_model common;
  keyed_model only_a;
  for (const auto& [key, value] : a.expected) {
    merged.insert({key, value});
    summed[key] = b.expected.contains(key) ? value - b.expected.at(key) : value;
    (b.expected.contains(key) ? common : only_a)[key] = value;
  }
  ASSERT_TRUE(matches(a.actual.merge(b.actual), merged));
  ASSERT_TRUE(matches(a.actual.intersect(b.actual), common));
  ASSERT_TRUE(matches(a.actual.subtract(b.actual), only_a));
  if constexpr (!is_set<C>) {
    ASSERT_TRUE(matches(a.actual.merge(b.actual, std::minus<int>()), summed));
  }
  ASSERT_EQ(a.actual == b.actual, a.expected == b.expected);
  ASSERT_EQ(a.actual.is_subset_of(b.actual), std::ranges::includes(b.expected, a.expected));

  keyed_model patched = a.expected;
  diff(a.actual, b.actual, [&](int key, const auto* before, const auto* after) {
    ASSERT_EQ(before != nullptr, patched.contains(key));
    ASSERT_TRUE(before == nullptr || after == nullptr || int(*before) != int(*after));
    if (after != nullptr) {
      patched[key] = is_set<C> ? 0 : int(*after);
    } else {
      patched.erase(key);
    }
  });
  ASSERT_EQ(patched, b.expected);
}

template <class C>
void check_bounds(const keyed_version<C>& version, int low, int high) {
  const auto& [actual, expected] = version;
  const auto rank = std::distance(expected.begin(), expected.lower_bound(low));
  ASSERT_EQ(actual.lower_bound(low) - actual.begin(), rank);
  ASSERT_EQ(actual.upper_bound(low) - actual.begin(), rank + long(expected.count(low)));
  ASSERT_EQ(long(actual.rank(low)), rank);
  if (expected.contains(low)) {
    ASSERT_EQ(&actual.nth(std::size_t(rank)), &*actual.find(low));
  }
  const keyed_model part(expected.lower_bound(low), expected.lower_bound(std::max(low, high)));
  ASSERT_TRUE(matches(actual.slice(low, high), part));
  ASSERT_TRUE(matches(C(actual.range(low, high)), part));
}

template <class C>
void run_keyed_model(choices random, int keys) {
  std::vector<keyed_version<C>> kept(5);
  keyed_version<C> current;
  auto builder = current.actual.thaw();
  keyed_model built;
  for (int step = 0; random.more(); ++step) {
    const keyed_update update(random, keys, is_set<C>, (step / (3 * keys)) % 2 == 0);
    update.to_model(current.expected);
    current.actual = random() % 2 == 0 ? update.to_frozen(current.actual)
                                       : update.to_frozen(std::move(current.actual));
    update.to_model(built);
    if (is_set<C> && update.kind != 0 && update.kind != 4) {
      builder = update.to_frozen(builder.freeze()).thaw();
    } else {
      update.to_builder(builder);
    }
    ASSERT_EQ(current.actual.contains(update.key), current.expected.contains(update.key));
    if (random() % unsigned(1 + (keys / 20)) != 0) continue;

    keyed_version<C>& old = kept[random() % kept.size()];
    ASSERT_TRUE(matches(current.actual, current.expected)) << step;
    ASSERT_TRUE(matches(builder, built) && matches(old.actual, old.expected)) << step;
    switch (random() % 16) {
      case 0:
      case 1:
        old = current;
        break;
      case 2:
        old = {builder.freeze(), built};
        break;
      case 3:
        std::swap(current, old);
        break;
      case 4:
        ASSERT_NO_FATAL_FAILURE(check_algebra(old, current));
        break;
      case 5:
        ASSERT_NO_FATAL_FAILURE(check_algebra(current, old));
        break;
      case 6:
        if constexpr (requires { current.actual.nth(0); }) {
          ASSERT_NO_FATAL_FAILURE(
              check_bounds(current, update.key, int(random() % unsigned(keys))));
        }
        break;
      default:
        break;
    }
  }
}

template <class C>
void run_keyed_model(unsigned seed, int keys) {
  run_keyed_model<C>(choices(seed, 12 * keys), keys);
}

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_KEYED_MODEL_H_
