#include <firn/changes.h>
#include <firn/cycles.h>
#include <firn/digraph.h>
#include <firn/graph_convert.h>
#include <firn/graph_dot.h>
#include <firn/trailer_array.h>
#include <gmock/gmock.h>

#include <sstream>
#include <string>

#include "support/digraph_program.h"
#include "support/objects.h"
#include "support/small_stack.h"

namespace firn::test::digraph_test {
namespace {

using ::testing::ElementsAre;
using roads = digraph<std::string, int, int>;

static_assert(std::regular<roads> && std::ranges::forward_range<roads>);
static_assert(std::ranges::forward_range<decltype(roads().successors(""))>);
static_assert(std::ranges::sized_range<decltype(roads().edges())>);
static_assert(std::is_nothrow_move_constructible_v<roads>);

using Digraph = leak_checked;

std::string printed(const auto& value) { return (std::ostringstream() << value).str(); }

TEST_F(Digraph, AnEmptyOneHasNoObject) {
  const roads none = roads().add_edge("a", "b").remove_node("a").remove_node("b");
  EXPECT_EQ(live(), 0U);
  EXPECT_TRUE(none.components().empty() && none.edges().empty() && identical(none, roads()));
}

TEST_F(Digraph, APayloadChangesOnlyWhenOneIsGiven) {
  const roads g = roads{{"a", "b", 4}, {"a", "b", 5}}.add_node("a", 1);
  EXPECT_TRUE(identical(g.add_edge("a", "b"), g) && identical(g.add_node("a"), g));
  EXPECT_TRUE(identical(g.remove_edge("b", "a"), g) && identical(g.remove_node("c"), g));
  const auto twice = [](int x) { return 2 * x; };
  EXPECT_EQ(printed(g.update_node("a", twice).update_edge("a", "b", twice).add_edge("b", "b", 3)),
            "{a (2) -> [b (10)], b (0) -> [b (3)]}");
  auto builder = g.thaw();
  ++builder.at("b");
  ++builder.at("a", "b");
  EXPECT_EQ(printed(builder), "{a (1) -> [b (6)], b (1) -> []}");
  EXPECT_EQ(printed(g), "{a (1) -> [b (5)], b (0) -> []}");
}

TEST_F(Digraph, AnAbsentKeyThrowsUnlessThatIsTheQuestion) {
  const roads g = {{"a", "b"}};
  EXPECT_FALSE(g.contains("c") || g.has_edge("a", "c") || g.get("c") || g.get("b", "a"));
  EXPECT_THROW((void)g.at("b", "a"), std::out_of_range);
  EXPECT_THROW((void)g.successors("c"), std::out_of_range);
  EXPECT_THROW((void)g.reaches("a", "c"), std::out_of_range);
  EXPECT_THROW((void)g.subgraph({"a", "c"}), std::out_of_range);
  EXPECT_THROW((void)g.nth(2), std::out_of_range);
  EXPECT_THROW((void)(digraph<int, counted>().add_edge(1, 2)), std::out_of_range);
}

TEST_F(Digraph, ALoopOverAViewMayChangeTheGraph) {
  digraph_builder<std::string> builder;
  for (int i = 0; i < 100; ++i) builder.add_edge("hub", std::string(30, '-') + std::to_string(i));
  auto g = builder.freeze();
  for (const std::string& key : g.successors("hub")) g = std::move(g).remove_node(key);
  for (const auto& [from, to, value] : builder.edges()) builder.remove_edge(from, to);
  EXPECT_EQ(printed(g), "{hub -> []}");
  EXPECT_EQ(builder.edge_count(), 0U);
}

TEST_F(Digraph, EqualityAndHashIgnoreOrderAndNothingElse) {
  const std::vector<roads> all = {{},
                                  {{"a", "b"}},
                                  {{"b", "a"}},
                                  {{"a", "b", 1}},
                                  {{"a", "c"}},
                                  roads{{"a", "b"}}.add_node("a", 1),
                                  roads().add_node("a").add_node("b")};
  for (const roads& a : all) {
    roads again = roads().add_node("z");
    for (std::size_t i = a.size(); i-- > 0;) again = again.add_node(a.nth(i), a.at(a.nth(i)));
    for (const auto& [from, to, value] : a.edges()) again = again.add_edge(from, to, value);
    again = again.remove_node("z");
    for (const roads& b : all) {
      EXPECT_EQ(again == b, &a == &b) << a << b;
      EXPECT_EQ(std::hash<roads>()(again) == std::hash<roads>()(b), &a == &b) << a << b;
    }
  }
}

struct counting_hash {
  static inline std::size_t calls = 0;
  std::size_t operator()(int key) const { return ++calls, std::size_t(key); }
};

TEST_F(Digraph, AtAHubAnUpdateAndItsDiffStaySmall) {
  const int size = int(scaled(200'000));
  digraph_builder<int, std::monostate, std::monostate, counting_hash> builder;
  for (int i = 1; i < size; ++i) builder.add_edge(0, i);
  const auto star = builder.freeze();
  const std::size_t before = stats().live_bytes;
  const auto next = star.remove_edge(0, size / 2).add_edge(7, 0).remove_node(size / 3);
  EXPECT_LT(stats().live_bytes - before, 16'000U);

  counting_hash::calls = 0;
  int edges = 0;
  diff(star, next, [&](int, int, const std::monostate*, const std::monostate*) { ++edges; });
  EXPECT_EQ(edges, 3);
  EXPECT_LT(counting_hash::calls, 200U);
  EXPECT_EQ(star.remove_node(0).edge_count(), 0U);
}

TEST_F(Digraph, ASoleOwnerUpdatesInPlaceAndChurnTakesNoMemory) {
  digraph<int> g = {{0, 1}, {1, 2}, {2, 0}};
  std::size_t settled = 0;
  for (int i = 3; i < 3000; ++i) {
    g = std::move(g).add_edge(i, 0).add_edge(1, i).remove_node(i);
    if (i == 10) settled = stats().live_bytes;
  }
  EXPECT_EQ(stats().live_bytes, settled);
  const int* key = &g.nth(0);
  g = std::move(g).add_node(3).add_edge(0, 2).remove_edge(1, 2);
  EXPECT_EQ(&g.nth(0), key);
}

TEST_F(Digraph, ALongChainNeedsNoStack) {
  on_small_stack([] {
    const int size = int(scaled(200'000));
    digraph_builder<int> chain;
    for (int i = 1; i < size; ++i) chain.add_edge(i - 1, i);
    EXPECT_EQ(std::ssize(chain.components()), size);
    EXPECT_EQ(std::ssize(chain.shortest_path(0, size - 1)), size);
    chain.add_edge(size - 1, 0);
    EXPECT_EQ(chain.components().size(), 1U);
  });
}

struct room {
  static inline std::size_t seen_while_dying = 0;

  room() = default;
  room(const room&) = default;
  ~room() { seen_while_dying += doors.size() + std::size_t(doors.contains(1)); }

  digraph_builder<int, ref<room>, ref<room>> doors;
  digraph_builder<ref<room>> by_handle;
  FIRN_FIELDS(doors, by_handle);
};

ref<room> looped_room() {
  const auto made = make<room>();
  made.edit().doors.add_node(1, made);
  made.edit().doors.add_edge(1, 2, made);
  made.edit().by_handle.add_edge(made, made);
  return made;
}

TEST_F(Digraph, ACycleOfObjectsRunsThroughABuilder) {
  looped_room();
  collect_cycles();
  EXPECT_EQ(live(), 0U);
  EXPECT_EQ(room::seen_while_dying, 0U);

  const auto original = looped_room();
  const auto doors = original->doors.freeze();
  EXPECT_TRUE(original.is_frozen() && doors.at(1, 2) == original && original->doors.size() == 2);
  EXPECT_THROW((void)doors.add_node(3, make<room>()), frozen_error);
  EXPECT_THROW((void)doors.add_edge(2, 1, make<room>()), frozen_error);

  const auto copy = thaw(original);
  EXPECT_TRUE(copy->doors.at(1) == copy && copy->by_handle.has_edge(copy, copy));
  freeze(copy);
}

struct nested {
  digraph<int, nested> inner;
  trailer_array<nested> cells;
};

TEST_F(Digraph, ATrailerArrayFindsItsOwnVersionInAPayload) {
  const trailer_array<nested> first(2, nested());
  const auto second = first.set(0, {digraph<int, nested>().add_node(1, {{}, first}), {}});
  EXPECT_EQ(second.get(0).inner.at(1).cells.size(), 2U);
}

TEST_F(Digraph, ChangesNameTheNodeOrTheEdge) {
  const roads before = {{"a", "b", 1}, {"b", "c", 2}};
  std::vector<std::string> paths;
  changes(before, before.add_edge("a", "b", 3).remove_node("c"),
          [&](const change& each) { paths.emplace_back(each.path()); });
  EXPECT_THAT(paths, ElementsAre("/c", "/a/b", "/b/c"));
}

TEST_F(Digraph, ConvertsToAGraphAndBack) {
  const roads g =
      roads{{"x", "a", 9}, {"a", "b", 1}, {"b", "a", 2}}.remove_node("x").add_node("b", 7);
  const graph<std::pair<std::string, int>, int> whole = to_graph(g);
  EXPECT_EQ(whole.components().size(), 1U);
  EXPECT_EQ(to_digraph(
                whole, [](auto& node) { return node.value().first; },
                [](auto& node) { return node.value().second; }),
            g);

  const graph<char> twins({'a', 'a', 'b'}, {{0, 2}, {0, 2}});
  EXPECT_THROW((void)to_digraph(twins), std::invalid_argument);
  EXPECT_EQ(printed(to_digraph(twins, &graph<char>::node::index)),
            "{0 (a) -> [2], 1 (a) -> [], 2 (b) -> []}");
  const std::vector<std::tuple<int, int, int>> parallel = {{0, 1, 5}, {0, 1, 6}};
  EXPECT_THROW((void)to_digraph(graph<char, int>({'a', 'b'}, parallel)), std::invalid_argument);
}

TEST_F(Digraph, DrawsItsCyclesAsClusters) {
  std::ostringstream out;
  write_dot(out,
            roads{{"x", "a", 9}, {"a", "b", 1}, {"b", "a", 2}, {"b", "\"", 3}}.remove_node("x"));
  EXPECT_EQ(out.str(), R"(digraph {
  subgraph cluster_0 {
    0 [label="a"];
    1 [label="b"];
  }
  2 [label="\""];
  0 -> 1 [label="1"];
  1 -> 0 [label="2"];
  1 -> 2 [label="3"];
}
)");
}

TEST_F(Digraph, ALoopOverABuilderMayWriteItsPayloads) {
  digraph_builder<std::string, int, int> draft = {{"a", "b", 5}, {"a", "c", 6}};
  int& total = draft.at("a");
  int& first = draft.at("a", "b");
  for (const std::string& key : draft) {
    for (const std::string& next : draft.successors(key)) total += ++draft.at(next);
  }
  for (const auto edge : draft.edges()) first += draft.at(edge.from, edge.to) = edge.value;
  EXPECT_EQ(draft.at("a"), 2);
  EXPECT_EQ(draft.at("a", "b"), 16);
  for (const auto edge : draft.edges()) draft.remove_node(edge.from);
  EXPECT_THAT(draft, ElementsAre("b", "c"));
}

TEST_F(Digraph, KeysOutlastTheFirstWriteToAThawedPayload) {
  const std::string name(40, 'a');
  const auto thawed = [&] { return digraph<std::string, ref<int>>{{name, name + "b"}}.thaw(); };
  auto draft = thawed();
  for (const std::string& key : draft) {
    draft.at(key) = make<int>(1);
    EXPECT_TRUE(key.starts_with(name));
  }
  draft = thawed();
  const ref<int>* held = draft.get(name);
  draft.for_each_successor(name, [&](const std::string& key) {
    draft.add_node(key, make<int>(2));
    EXPECT_EQ(key, name + "b");
  });
  EXPECT_EQ(*held, nullptr);
}

TEST_F(Digraph, AnEdgeListIsConvertedWithoutLoss) {
  using named = std::vector<std::tuple<int, int, const char*>>;
  using sized = std::vector<std::tuple<int, int, int>>;
  static_assert(!std::constructible_from<digraph<int, std::monostate, long>, named>);
  static_assert(!std::constructible_from<digraph<int, std::monostate, std::vector<int>>, sized>);
  using wide = std::vector<std::pair<std::int64_t, std::int64_t>>;
  EXPECT_THROW(digraph<int>(wide{{1, 0x1'0000'0001}}), std::out_of_range);
  EXPECT_THROW(digraph<std::uint64_t>(wide{{1, -1}}), std::out_of_range);
  EXPECT_TRUE(digraph<int>(wide{{1, -1}}).has_edge(1, -1));
  const roads weighted = {{"a", "b", 5}};
  EXPECT_TRUE(digraph<std::string>(weighted.edges()).has_edge("a", "b"));
}

TEST_F(Digraph, AVisitStopsAtFalseAndAChangeHasItsKey) {
  const roads before = {{"a", "b", 5}, {"a", "c", 6}};
  int calls = 0;
  before.for_each_successor("a", [&](const std::string&) { return ++calls == 0; });
  EXPECT_EQ(calls, 1);
  std::vector<std::string> keys;
  changes(before, before.add_edge("b", "d", 1),
          [&](const change& each) { keys.push_back(each.path() + *each.key<std::string>()); });
  EXPECT_THAT(keys, ElementsAre("/dd", "/b/dd"));
}

}  // namespace
}  // namespace firn::test::digraph_test
