// Set algebra on containers large enough for it to work on whole nodes.

#include <firn/map.h>
#include <firn/set.h>
#include <firn/sorted_map.h>
#include <firn/sorted_set.h>

#include <random>
#include <string>

#include "support/keyed_model.h"
#include "support/objects.h"

namespace firn::test::algebra_test {
namespace {

/// Keys in runs of random length, so that two such sides alternate in some places and not in
/// others.
template <class C>
keyed_version<C> runs_of_keys(std::mt19937& random, int size, keyed_version<C> made = {}) {
  for (int key = 0; size > 0; key += int(random() % 3 == 0 ? random() % 300 : random() % 3)) {
    for (auto run = random() % 8 == 0 ? random() % 200 : 1; run > 0 && size > 0; --run, --size) {
      const int value = is_set<C> ? 0 : int(random() % 100);
      made.actual = std::move(made.actual).insert_or_assign(entry_of<C>(key, value));
      made.expected[key++] = value;
    }
  }
  return made;
}

template <class C>
void check_sides_of_up_to(int size) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 random(seed);
    const auto some = [&] { return 1 + int(random() % unsigned(size)); };
    const auto a = runs_of_keys<C>(random, some());
    const auto unrelated = runs_of_keys<C>(random, some());
    const auto related = runs_of_keys<C>(random, some() / 10, a);
    for (const auto* other : {&unrelated, &related}) {
      ASSERT_NO_FATAL_FAILURE(check_algebra(a, *other)) << seed;
      ASSERT_NO_FATAL_FAILURE(check_algebra(*other, a)) << seed;
    }

    // A result takes further updates, and leaves its sources as they were.
    keyed_version<C> next = {a.actual.merge(unrelated.actual), unrelated.expected};
    next.expected.insert(a.expected.begin(), a.expected.end());
    for (const auto& [key, value] : a.expected) {
      next.actual = std::move(next.actual).erase(key);
      next.expected.erase(key);
    }
    ASSERT_TRUE(matches(next.actual, next.expected) && matches(a.actual, a.expected) &&
                matches(unrelated.actual, unrelated.expected));
  }
}

/// Gives each run of keys a subtree of its own, so that one side has subtrees that the other lacks.
struct by_runs {
  using is_avalanching = void;
  std::size_t operator()(int key) const {
    return (std::size_t(key / 1024) << 58U) | (hash<int>()(key) >> 6U);
  }
};

using Algebra = leak_checked;

TEST_F(Algebra, HashedSidesAgreeWithAModel) {
  check_sides_of_up_to<map<int, int, std::hash<int>>>(5000 + int(scaled(3000)));
  check_sides_of_up_to<map<int, int, by_runs>>(3000);
  check_sides_of_up_to<set<tiny, std::hash<int>>>(600);
  check_sides_of_up_to<map<int, spelled, weak_hash<5>>>(300);
}

TEST_F(Algebra, SortedSidesAgreeWithAModel) {
  check_sides_of_up_to<sorted_map<int, int>>(5000 + int(scaled(3000)));
  check_sides_of_up_to<sorted_set<tiny, std::less<int>>>(600);
  check_sides_of_up_to<sorted_map<counted, boxed, std::less<int>>>(300);
}

struct watched_less {
  static inline std::size_t calls = 0;
  bool operator()(int a, int b) const { return ++calls, a < b; }
};

TEST_F(Algebra, SortedSidesThatDoNotOverlapAreJoined) {
  const sorted_set<int, watched_less> low(std::views::iota(0, 50'000));
  const sorted_set<int, watched_less> high(std::views::iota(50'000, 90'000));
  const std::size_t before = live();
  watched_less::calls = 0;
  const auto all = high.merge(low);
  EXPECT_LT(watched_less::calls, 200U);
  EXPECT_LT(live() - before, 20U);
  EXPECT_TRUE(is_sound(all) && std::ranges::equal(all, std::views::iota(0, 90'000)));
}

TEST_F(Algebra, HashedResultsShareWhatDoesNotChange) {
  using numbers = set<int, std::hash<int>>;
  const numbers all(std::views::iota(0, 20'000));
  const numbers half(std::views::iota(0, 10'000));
  const std::size_t before = live();
  const numbers merged = half.merge(all);
  EXPECT_EQ(live(), before);
  EXPECT_TRUE(identical(merged, all) && identical(half.intersect(all), half));
}

TEST_F(Algebra, AShuffledRangeKeepsTheFirstOfEachKey) {
  std::mt19937 random(1);
  for (const unsigned size : {3U, 70U, 3000U}) {
    std::vector<std::pair<int, int>> entries;
    for (unsigned i = 0; i < size; ++i) entries.emplace_back(random() % size, i);
    const keyed_model expected(entries.begin(), entries.end());
    EXPECT_TRUE(matches(sorted_map<int, int>(entries), expected));
    EXPECT_TRUE(matches(sorted_map<counted, boxed, std::less<int>>(entries), expected));
  }
}

}  // namespace
}  // namespace firn::test::algebra_test
