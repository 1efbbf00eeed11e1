// Each copy, allocation, hash and comparison of each update fails in turn.

#include <firn/map.h>
#include <firn/sorted_map.h>

#include <random>

#include "support/every_failure.h"
#include "support/keyed_program.h"
#include "support/objects.h"

namespace firn::test::keyed_failure_test {
namespace {

/// Each call copies a `Counted`, and so fails in its turn.
template <class Counted>
struct fallible {
  std::size_t operator()(Counted key) const { return std::size_t(int(key) / 3); }
  bool operator()(Counted a, Counted b) const { return int(a) < int(b); }
};

template <class C>
class KeyedFailure : public leak_checked {};

using containers = ::testing::Types<map<counted, int, fallible<counted>, std::equal_to<int>>,
                                    map<copy_only, int, std::hash<int>, std::equal_to<int>>,
                                    sorted_map<counted, int, fallible<counted>>>;
TYPED_TEST_SUITE(KeyedFailure, containers, );

TYPED_TEST(KeyedFailure, ChangesNothingAndLeaksNothing) {
  using key = typename TypeParam::key_type;
  const int steps = int(scaled(1200));
  for (const bool fail_copies : {false, true}) {
    std::mt19937 random(1);
    std::size_t failures = 0;
    TypeParam actual;
    TypeParam old;
    auto builder = actual.thaw();
    keyed_model expected;
    keyed_model old_expected;
    const auto unchanged = [&] {
      ASSERT_TRUE(matches(actual, expected) && matches(old, old_expected));
    };
    for (int step = 0; step < steps && !this->HasFailure(); ++step) {
      const keyed_update update(random, 20 + (steps / 12), false, step % (steps / 2) < steps / 4);
      failures += retry_until_done<key>(
          fail_copies, [&] { update.to_builder(builder); },
          [&] { ASSERT_TRUE(matches(builder, expected)); });
      failures += retry_until_done<key>(
          fail_copies, [&] { actual = update.to_frozen(std::move(actual)); }, unchanged);
      update.to_model(expected);
      if (step % (steps / 6) == 15) {
        const auto algebra = [&] { (void)actual.merge(old).intersect(actual.subtract(old)); };
        failures += retry_until_done<key>(fail_copies, algebra, unchanged);
      }
      if (random() % 8 == 0) {
        old = random() % 2 == 0 ? actual : builder.freeze();
        old_expected = expected;
      }
    }
    EXPECT_GT(failures, scaled(1000));
  }
  EXPECT_EQ(key::alive, 0);
}

TYPED_TEST(KeyedFailure, AlgebraOnWholeNodesLeaksNothing) {
  TypeParam a;
  TypeParam b;
  for (int i = 0; i < 40; ++i) {
    a = std::move(a).set(2 * i, i);
    b = std::move(b).set(3 * i, i);
  }
  for (const bool fail_copies : {false, true}) {
    std::size_t size = 0;
    const auto algebra = [&] { size = a.merge(b, std::plus<>()).subtract(a.intersect(b)).size(); };
    EXPECT_GT(retry_until_done<typename TypeParam::key_type>(fail_copies, algebra, [] {}), 20U);
    EXPECT_EQ(size, 52U);
  }
}

}  // namespace
}  // namespace firn::test::keyed_failure_test
