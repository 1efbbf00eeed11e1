#include <firn/dag.h>
#include <gmock/gmock.h>

#include <random>
#include <string>

#include "support/digraph_program.h"
#include "support/objects.h"

namespace firn::detail {

struct ranking_probe {
  /// Keeps the order, but leaves hardly any room in it.
  static void crowd(const auto& graph, ranking::rank first, ranking::rank step) {
    const auto& engine = access::engine_of(graph);
    auto& order = const_cast<ranking&>(engine.order());
    order.last_ = first - step;
    for (const node_number node : order.sorted(engine.edges()))
      order.writable(node) = order.last_ += step;
  }
};

}  // namespace firn::detail

namespace firn::test::dag_test {
namespace {

using detail::ranking;
using ::testing::ElementsAre;

using Dag = leak_checked;

TEST_F(Dag, RefusesACycleAndNamesIt) {
  dag<std::string> steps = {{"a", "b"}, {"b", "c"}};
  const auto before = steps;
  try {
    steps = std::move(steps).add_edge("c", "a");
    FAIL();
  } catch (const cycle_error& error) {
    EXPECT_STREQ(error.what(), "firn::dag: this would be a cycle: a -> b -> c -> a");
    EXPECT_THAT(error.cycle<std::string>(), ElementsAre("a", "b", "c"));
  }
  EXPECT_TRUE(identical(steps, before));  // NOLINT(bugprone-use-after-move)
  EXPECT_THAT(steps.cycle_through("new", "new"), ElementsAre("new"));
  EXPECT_TRUE(steps.cycle_through("new", "a").empty() && steps.cycle_through("a", "c").empty());
}

TEST_F(Dag, ConvertsFromADigraphThatHasNoCycle) {
  const digraph<int> chain = {{3, 4}, {2, 3}, {1, 2}};
  EXPECT_THAT(dag<int>(chain).topological_order(), ElementsAre(1, 2, 3, 4));
  EXPECT_TRUE(identical(dag<int>(chain).as_digraph(), chain));
  EXPECT_THROW(dag<int>(chain.add_edge(4, 2)), cycle_error);
  EXPECT_THROW(dag<int>(chain.add_edge(4, 4)), cycle_error);
}

std::size_t moved_between(const dag<int>& before, const dag<int>& after) {
  const auto rank = [](const dag<int>& g, int key) {
    return detail::access::engine_of(g).order().of(detail::node_number(g.index_of(key)));
  };
  return std::size_t(std::ranges::count_if(
      before, [&](int key) { return rank(before, key) != rank(after, key); }));
}

TEST_F(Dag, OnlyTheSmallerSideMoves) {
  dag_builder<int> builder;
  for (int i = 1; i < 5000; ++i) builder.add_edge(i - 1, i);
  for (int i = 5001; i < 5005; ++i) builder.add_edge(i - 1, i);
  const dag<int> chains = builder.freeze();
  EXPECT_EQ(moved_between(chains, chains.add_edge(0, 5004)), 0U);
  EXPECT_LE(moved_between(chains, chains.add_edge(5004, 0)), 10U);
  EXPECT_TRUE(chains.add_edge(5004, 0).precedes(5000, 1));
}

TEST_F(Dag, NodesKeepGoingIntoOneGap) {
  for (const bool is_rising : {false, true}) {
    dag_builder<int> chain = {{-1, -2}};
    for (int i = 0, low = -1, high = -2; i < 3000; ++i) {
      chain.add_edge(low, i);
      chain.add_edge(i, high);
      (is_rising ? low : high) = i;
    }
    EXPECT_TRUE(is_sound(chain));
  }
}

TEST_F(Dag, CrowdedRanksAndTheEndsOfTheirRange) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    dag_builder<int> builder;
    graph_model expected;
    for (int step = 0; step < 60; ++step) {
      const std::array<ranking::rank, 3> firsts = {0, 1 - ranking::highest, ranking::highest - 100};
      if (step % 5 == 0)
        detail::ranking_probe::crowd(builder, firsts[random() % 3], 1 + long(random() % 3));
      const graph_update update(random, 20, false, expected);
      if (update.closes_cycle(expected)) continue;
      update.to_model(expected);
      update.to_graph(builder);
      ASSERT_TRUE(is_sound(builder)) << round << ' ' << step;
    }
    ASSERT_TRUE(matches(builder, expected));
  }
}

}  // namespace
}  // namespace firn::test::dag_test
