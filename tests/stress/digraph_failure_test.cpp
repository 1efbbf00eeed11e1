// Each allocation, and each copy of a key or payload, of each update fails in turn.

#include <random>

#include "support/digraph_program.h"
#include "support/every_failure.h"
#include "support/objects.h"

namespace firn::test::digraph_failure_test {
namespace {

/// Has a default, and copies as a `counted` does.
struct payload : counted {
  payload(int value = 0) : counted(value) {}  // NOLINT(google-explicit-constructor)
};

template <class G>
void run(bool fail_copies) {
  std::mt19937 random(1);
  std::size_t failures = 0;
  G actual;
  G old;
  auto builder = actual.thaw();
  graph_model expected;
  graph_model old_expected;
  for (int step = 0; step < 450 && !::testing::Test::HasFailure(); ++step) {
    const graph_update update(random, 70, has_values<G>, expected);
    if (is_dag<G> && update.closes_cycle(expected)) continue;
    std::vector<int> order;
    const auto order_now = [&] {
      if constexpr (is_dag<G>) {
        const auto keys = actual.topological_order();
        return std::vector<int>(keys.begin(), keys.end());
      }
      return std::vector<int>();
    };
    order = order_now();
    failures += retry_until_done<counted>(
        fail_copies, [&] { actual = update.to_graph(std::move(actual)); },
        [&] { ASSERT_TRUE(matches(actual, expected) && order == order_now()) << step; });
    failures += retry_until_done<counted>(
        fail_copies, [&] { update.to_graph(builder); },
        [&] {
          ASSERT_TRUE(is_sound(builder) && model_of(builder).edges == expected.edges) << step;
        });
    update.to_model(expected);
    if (random() % 8 != 0) continue;
    ASSERT_TRUE(matches(builder, expected) && matches(old, old_expected)) << step;
    old = random() % 2 == 0 ? actual : builder.freeze();
    old_expected = expected;
  }
  EXPECT_GT(failures, 500U);
}

using DigraphFailure = leak_checked;

TEST_F(DigraphFailure, ChangesNothingAndLeaksNothing) {
  run<digraph<int>>(false);
  for (const bool fail_copies : {false, true})
    run<dag<counted, payload, payload, std::hash<int>, std::equal_to<int>>>(fail_copies);
  EXPECT_EQ(counted::alive, 0);
}

}  // namespace
}  // namespace firn::test::digraph_failure_test
