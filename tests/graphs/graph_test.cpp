#include <firn/errors.h>
#include <firn/freeze.h>
#include <firn/graph.h>
#include <firn/memory.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <ranges>
#include <sstream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "support/scale.h"

namespace graph_test {
namespace {

using firn::graph;
using firn::graph_builder;
using firn::node_id;

static_assert(std::ranges::random_access_range<graph<int>>);
static_assert(std::ranges::sized_range<decltype(graph<int>().components())>);
static_assert(std::regular<graph<std::string, int>> && std::regular<node_id>);
static_assert(sizeof(graph<std::string>) <= 2 * sizeof(void*));
static_assert(std::is_nothrow_move_constructible_v<graph_builder<std::string>>);
static_assert(std::is_nothrow_move_assignable_v<graph<std::string>>);

constinit const graph<int> empty_before_main;

class Graph : public testing::Test {
 protected:
  void TearDown() override { EXPECT_EQ(live(), 0); }
  static std::int64_t live() { return static_cast<std::int64_t>(firn::stats().live_objects); }
};

TEST_F(Graph, EmptyHasNoObject) {
  const graph<int> frozen = graph_builder<int>().freeze();
  EXPECT_EQ(live(), 0);
  EXPECT_EQ(frozen, empty_before_main);
  EXPECT_TRUE(frozen.empty() && frozen.components().empty() && frozen.thaw().empty());
  EXPECT_EQ(frozen.edge_count(), 0U);
  EXPECT_THROW(std::ignore = frozen.at(node_id()), std::out_of_range);
  EXPECT_THROW(std::ignore = frozen.component_of(node_id()), std::out_of_range);
}

TEST_F(Graph, RemovedAndForeignIdsThrow) {
  graph_builder<int> builder;
  graph_builder<int> unrelated;
  const node_id kept = builder.add_node(1);
  const node_id foreign = unrelated.add_node(1);
  const node_id removed = builder.add_node(2);
  const firn::edge_id edge = builder.add_edge(kept, removed);
  builder.remove_node(removed);
  builder.add_node(3);
  const graph<int> frozen = builder.freeze();
  const node_id added_later = frozen.thaw().add_node(4);

  for (const node_id bad : {foreign, removed, added_later, node_id()}) {
    EXPECT_FALSE(builder.contains(bad) || frozen.contains(bad));
    EXPECT_THROW(std::ignore = builder.at(bad), std::out_of_range);
    EXPECT_THROW(std::ignore = builder.in_edges(bad), std::out_of_range);
    EXPECT_THROW(builder.add_edge(kept, bad), std::out_of_range);
    EXPECT_THROW(builder.add_edge(bad, kept), std::out_of_range);
    EXPECT_THROW(builder.remove_edges(kept, bad), std::out_of_range);
    EXPECT_THROW(builder.remove_node(bad), std::out_of_range);
    EXPECT_THROW(std::ignore = frozen.at(bad), std::out_of_range);
    EXPECT_THROW(std::ignore = frozen.reaches(kept, bad), std::out_of_range);
    EXPECT_THROW(std::ignore = frozen.reaches(bad, kept), std::out_of_range);
  }
  EXPECT_THROW(builder.remove_edge(edge), std::out_of_range);
  EXPECT_THROW(std::ignore = builder.target(edge), std::out_of_range);
  EXPECT_EQ(builder.freeze(), frozen);

  builder.clear();
  EXPECT_TRUE(builder.empty());
  EXPECT_FALSE(builder.contains(kept));
}

TEST_F(Graph, APayloadStaysWhereItIsAsItsBuilderGrows) {
  graph_builder<std::string> original;
  graph_builder<int> other;
  const node_id first = original.add_node("first");
  graph_builder<std::string> copy = original;
  const std::string* payload = &copy.at(first);
  for (int i = 0; i < 1000; ++i) {
    other.add_node(i);
    const node_id added = copy.add_node(std::to_string(i));
    ASSERT_EQ(copy.at(added), std::to_string(i));
  }
  EXPECT_EQ(&copy.at(first), payload);
}

TEST_F(Graph, BuildsFromRangesAndPrints) {
  const std::vector<std::tuple<int, int, double>> roads = {{0, 1, 2.5}, {0, 0, 1}};
  std::ostringstream out;
  out << graph<std::string, double>({"a", "b"}, roads) << ' '
      << graph<int>(std::views::iota(7, 9), {{1, 0}}) << ' ' << graph<int>();
  EXPECT_EQ(out.str(), "{0: a -> [1 (2.5), 0 (1)], 1: b -> []} {0: 7 -> [], 1: 8 -> [0]} {}");
  EXPECT_THROW(graph<int>({1, 2}, {{0, 1}, {1, 0}, {0, 2}}), std::out_of_range);
}

TEST_F(Graph, EqualityAndHashSeeEveryPart) {
  using weighted = graph<int, int>;
  using edges = std::vector<std::tuple<int, int, int>>;
  const auto variants = [] {
    return std::vector<weighted>{
        weighted({1, 2}, edges{{0, 1, 5}}),    weighted({1, 3}, edges{{0, 1, 5}}),
        weighted({1, 2}, edges{{0, 1, 6}}),    weighted({1, 2}, edges{{0, 0, 5}}),
        weighted({1, 2}, edges{{1, 1, 5}}),    weighted({1, 2}, edges{{0, 1, 5}, {0, 1, 5}}),
        weighted({1, 2, 0}, edges{{0, 1, 5}}), weighted()};
  };
  const auto left = variants();
  const auto right = variants();
  const std::hash<weighted> hash;
  for (std::size_t i = 0; i < left.size(); ++i) {
    for (std::size_t j = 0; j < right.size(); ++j) {
      EXPECT_EQ(left[i] == right[j], i == j) << left[i] << right[j];
      EXPECT_EQ(hash(left[i]) == hash(right[j]), i == j) << left[i] << right[j];
    }
  }
}

template <class Builder>
concept freezes_by_copy = requires(const Builder& builder) { builder.freeze(); };

TEST_F(Graph, MovesPayloadsThatCannotBeCopied) {
  using boxed = std::unique_ptr<const int>;
  static_assert(!freezes_by_copy<graph_builder<boxed>> && freezes_by_copy<graph_builder<int>>);
  graph_builder<boxed, boxed> builder;
  const node_id only = builder.add_node(std::make_unique<int>(1));
  builder.add_edge(only, only, std::make_unique<int>(2));
  const auto frozen = std::move(builder).freeze();
  EXPECT_TRUE(builder.empty());  // NOLINT(bugprone-use-after-move)
  EXPECT_EQ(*frozen.at(only)->value(), 1);
  EXPECT_EQ(*frozen.at(only)->out_edges()[0].value(), 2);
}

struct alignas(256) awkward {
  explicit awkward(int initial) : value(initial) {}
  const int value;
};

TEST_F(Graph, TakesOveralignedPayloadsWithoutDefaultOrAssignment) {
  graph_builder<awkward, awkward> builder;
  const node_id only = builder.add_node(awkward(1));
  builder.add_edge(only, only, awkward(2));
  builder.remove_node(builder.add_node(awkward(3)));
  const auto frozen = builder.freeze().thaw().freeze();
  const auto& node = *frozen.at(only);
  for (const awkward* payload : {&node.value(), &node.out_edges()[0].value()}) {
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(payload) % 256, 0U);
  }
  EXPECT_EQ(node.out_edges()[0].value().value, 2);
}

struct document {
  graph_builder<firn::ref<document>, firn::ref<document>> links;
};

TEST_F(Graph, FreezesWhatPayloadsReach) {
  const auto on_node = firn::make<document>();
  const auto on_edge = firn::make<document>();
  document outer;
  const node_id only = outer.links.add_node(on_node);
  outer.links.add_edge(only, only, on_edge);
  EXPECT_EQ(outer.links.freeze().at(only)->value(), on_node);
  EXPECT_THROW(on_node.edit(), firn::frozen_error);
  EXPECT_THROW(on_edge.edit(), firn::frozen_error);
}

TEST_F(Graph, CycleThroughABuilderFieldIsFrozenAndFreed) {
  const auto a = firn::make<document>();
  const auto b = firn::make<document>();
  const node_id to_b = a.edit().links.add_node(b);
  const node_id blank = b.edit().links.add_node();
  b.edit().links.add_edge(blank, blank, a);

  const auto frozen = a->links.freeze();
  EXPECT_TRUE(a.is_frozen() && firn::same_component(a, b));
  EXPECT_EQ(frozen.at(to_b)->value(), b);
  EXPECT_EQ(a->links.freeze(), frozen);
}

TEST_F(Graph, MovingOutOfABuilderThatThePayloadsReach) {
  const auto owner = firn::make<document>();
  owner.edit().links.add_node(owner);
  const auto frozen = std::move(owner.edit().links).freeze();
  EXPECT_TRUE(owner.is_frozen() && owner->links.empty());
  EXPECT_EQ(frozen.nodes()[0]->value(), owner);
}

struct machine {
  graph<machine> finished;
  graph_builder<machine> draft;
};

TEST_F(Graph, PayloadMayContainGraphsOfItself) {
  machine outer;
  const node_id first = outer.draft.add_node();
  outer.draft.at(first).finished = outer.draft.freeze();
  outer.draft.at(first).draft.add_node();
  const auto frozen = outer.draft.freeze();
  EXPECT_EQ(frozen.at(first)->value().finished.size(), 1U);
  EXPECT_EQ(frozen.at(first)->value().draft.size(), 1U);
}

// If a removal scanned the hub's edges, this would take some 10^10 steps and time out.
TEST_F(Graph, RemovingANodeDoesNotPayForItsNeighboursEdges) {
  graph_builder<int> builder;
  const node_id hub = builder.add_node();
  std::vector<node_id> spokes(100'000);
  for (node_id& spoke : spokes) {
    spoke = builder.add_node();
    builder.add_edge(hub, spoke);
    builder.add_edge(spoke, hub);
  }
  for (const node_id spoke : spokes | std::views::drop(1)) builder.remove_node(spoke);
  EXPECT_EQ(builder.edge_count(), 2U);
  EXPECT_EQ(builder.source(builder.in_edges(hub).at(0)), spokes.front());
}

TEST_F(Graph, MillionNodeChain) {
  const int length = int(firn::test::scaled(1'000'000));
  graph_builder<int> builder;
  const node_id first = builder.add_node(0);
  node_id last = first;
  for (int i = 1; i < length; ++i) {
    const node_id next = builder.add_node(i);
    builder.add_edge(std::exchange(last, next), next);
  }

  graph<int> chain = builder.freeze();
  EXPECT_EQ(std::ssize(chain.components()), length);
  EXPECT_TRUE(chain.reaches(first, last));
  EXPECT_FALSE(chain.reaches(last, first));
  auto head = chain.at(first);
  chain = {};
  EXPECT_EQ(std::ssize(head->reachable()), length);
  EXPECT_EQ(live(), length);
  head = {};
  EXPECT_EQ(live(), 0);

  builder.add_edge(last, first);
  EXPECT_EQ(std::move(builder).freeze().components().size(), 1U);
}

TEST(GraphTypes, APayloadMayOnlyClaimToBeCopyable) {
  graph_builder<std::deque<std::unique_ptr<const int>>> builder;
  builder.add_node();
  const auto parts = std::move(builder).freeze();
  static_assert(std::same_as<decltype(parts.components().size()), std::size_t>);
  EXPECT_EQ(parts.components().size(), 1U);
}

TEST(GraphTypes, BracedEdgesMayHavePayloads) {
  const graph<std::string, int> one({"a", "b"}, {{0, 1, 5}});
  EXPECT_EQ(one.nodes()[0]->out_edges()[0].value(), 5);
  EXPECT_EQ((graph<std::string, int>({"a"}, {}).edge_count()), 0U);
}

}  // namespace
}  // namespace graph_test
