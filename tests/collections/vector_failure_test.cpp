// Each copy and each allocation of each update fails in turn.

#include <random>

#include "support/every_failure.h"
#include "support/objects.h"
#include "support/vector_program.h"

namespace firn::test::vector_failure_test {
namespace {

template <class T, class Counted = T>
void run(unsigned seed, bool fail_copies, std::size_t& failures) {
  std::mt19937 random(seed);
  vector<T> actual;
  vector_builder<T> builder;
  std::vector<int> expected;
  vector<T> old;
  std::vector<int> old_expected;
  for (int step = 0; step < 120 && !::testing::Test::HasFailure(); ++step) {
    const vector_update update(random, expected.size(), 30);
    failures += retry_until_done<Counted>(
        fail_copies, [&] { actual = update.to_vector(std::move(actual)); },
        [&] { ASSERT_TRUE(matches(actual, expected)) << update.kind; });

    // A builder may also fail afterwards, as it makes writable what the returned iterator points
    // at.
    std::vector<int> next = expected;
    update.to_model(next);
    failures += retry_until_done<Counted>(
        fail_copies, [&] { update.to_builder(builder); },
        [&] {
          if (matches(std::as_const(builder), expected)) return;
          ASSERT_TRUE(matches(std::as_const(builder), next)) << update.kind;
          builder = vector_builder<T>(expected);
        });
    expected = next;
    ASSERT_TRUE(matches(actual, expected) && matches(std::as_const(builder), expected));
    ASSERT_TRUE(matches(old, old_expected));
    if (random() % 4 == 0) {
      old = random() % 2 == 0 ? actual : builder.freeze();
      old_expected = expected;
    }
  }
}

template <class T>
class VectorFailure : public leak_checked {};

using elements = ::testing::Types<counted, copy_only>;
TYPED_TEST_SUITE(VectorFailure, elements, );

TYPED_TEST(VectorFailure, ChangesNothingAndLeaksNothing) {
  for (const bool fail_copies : {false, true}) {
    std::size_t failures = 0;
    for (unsigned seed = 0; seed < 12; ++seed) run<TypeParam>(seed, fail_copies, failures);
    EXPECT_GT(failures, 2000U);
    EXPECT_EQ(TypeParam::alive, 0);
  }
}

using SharedLeafFailure = leak_checked;

TEST_F(SharedLeafFailure, ChangesNothingAndLeaksNothing) {
  std::size_t failures = 0;
  for (unsigned seed = 0; seed < 3; ++seed) run<spelled, counted>(seed, false, failures);
  EXPECT_GT(failures, 500U);
}

}  // namespace
}  // namespace firn::test::vector_failure_test
