// Random updates of random old versions, against a plain model and Boost's algorithms.

#include <firn/graph_boost.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <set>

#include "support/digraph_program.h"
#include "support/fuzz.h"
#include "support/objects.h"

namespace firn::test::digraph_model_test {
namespace {

template <class G>
struct version {
  G actual;
  graph_model expected;
};

std::multiset<int> numbers(const auto& keys) { return {keys.begin(), keys.end()}; }

void check_path(const auto& path, const graph_model& model, int from, int to) {
  const auto distances = model.distances(from);
  ASSERT_EQ(int(path.size()), distances.contains(to) ? distances.at(to) + 1 : 0);
  ASSERT_TRUE(path.empty() || (int(path.front()) == from && int(path.back()) == to));
  for (std::size_t i = 1; i < path.size(); ++i)
    ASSERT_TRUE(model.edges.contains({path[i - 1], path[i]}));
}

template <class G>
void check_searches(const version<G>& at, int from, int to) {
  const auto& [actual, expected] = at;
  if (!expected.nodes.contains(from) || !expected.nodes.contains(to)) return;
  graph_model reversed;
  for (const auto& [ends, value] : expected.edges)
    reversed.edges[{ends.second, ends.first}] = value;
  const auto within = [&](const graph_model& model, int most) {
    std::multiset<int> found;
    for (const auto& [node, distance] : model.distances(from)) {
      if (node != from ? distance <= most : most == 1 && model.edges.contains({from, from}))
        found.insert(node);
    }
    return found;
  };
  ASSERT_EQ(numbers(actual.successors(from)), within(expected, 1));
  ASSERT_EQ(numbers(actual.predecessors(from)), within(reversed, 1));
  ASSERT_EQ(actual.in_degree(from), within(reversed, 1).size());
  ASSERT_EQ(numbers(actual.descendants(from)), within(expected, 1000));
  ASSERT_EQ(numbers(actual.ancestors(from)), within(reversed, 1000));
  ASSERT_EQ(actual.reaches(from, to), expected.distances(from).contains(to));
  ASSERT_EQ(int(actual.nth(actual.index_of(from))), from);
  check_path(actual.shortest_path(from, to), expected, from, to);
  check_path(actual.cycle_through(to, from), expected, from, to);

  graph_model part = expected;
  for (const auto& [node, value] : expected.nodes) {
    if (node % 3 != to % 3) continue;
    part.nodes.erase(node);
    std::erase_if(part.edges, [n = node](auto& each) {
      return each.first.first == n || each.first.second == n;
    });
  }
  ASSERT_TRUE(matches(actual.subgraph_if([&](int key) { return key % 3 != to % 3; }), part));
  ASSERT_TRUE(matches(actual.subgraph(actual), expected));
}

template <class G>
void check_components(const version<G>& at) {
  const auto& [actual, expected] = at;
  boost::adjacency_list<> oracle(actual.size());
  for (const auto& [ends, value] : expected.edges)
    boost::add_edge(actual.index_of(ends.first), actual.index_of(ends.second), oracle);
  std::vector<std::size_t> theirs(actual.size());
  std::vector<std::size_t> through_adapter(actual.size());
  const auto components = actual.components();
  ASSERT_EQ(components.size(), boost::strong_components(oracle, theirs.data()));
  ASSERT_EQ(components.size(), boost::strong_components(actual, through_adapter.data()));

  std::map<int, std::size_t> place;
  for (std::size_t i = 0; i < components.size(); ++i) {
    for (const int key : components[i]) {
      place[key] = i;
      ASSERT_EQ(theirs[actual.index_of(key)], theirs[actual.index_of(components[i].front())]);
    }
  }
  ASSERT_EQ(place.size(), actual.size());
  for (const auto& [ends, value] : expected.edges) ASSERT_LE(place[ends.first], place[ends.second]);
  if constexpr (is_dag<G>) {
    for (std::size_t i = 0; const int key : actual.topological_order()) place.at(key) = i++;
    for (const auto& [ends, value] : expected.edges)
      ASSERT_LT(place[ends.first], place[ends.second]);
  }
}

template <class G>
void check_diff(const version<G>& a, const version<G>& b) {
  graph_model patched = a.expected;
  const auto patch = [](auto& all, const auto& key, const auto* before, const auto* after) {
    ASSERT_EQ(before != nullptr, all.contains(key));
    ASSERT_TRUE(before == nullptr || number_in(*before) == all.at(key));
    ASSERT_TRUE(before == nullptr || after == nullptr || number_in(*before) != number_in(*after));
    after != nullptr ? void(all[key] = number_in(*after)) : void(all.erase(key));
  };
  diff(
      a.actual, b.actual, [&](int key, auto* x, auto* y) { patch(patched.nodes, key, x, y); },
      [&](int from, int to, auto* x, auto* y) { patch(patched.edges, std::pair(from, to), x, y); });
  ASSERT_EQ(patched, b.expected);
  ASSERT_EQ(a.actual == b.actual, a.expected == b.expected);
}

template <class G>
void run(choices random, int keys) {
  std::vector<version<G>> kept(6);
  version<G> now;
  auto builder = now.actual.thaw();
  for (int step = 0; random.more(); ++step) {
    const graph_update update(random, keys, has_values<G>, now.expected);
    if (is_dag<G> && update.closes_cycle(now.expected)) {
      ASSERT_THROW(update.to_graph(builder), cycle_error);
      try {
        now.actual = update.to_graph(std::move(now.actual));
        FAIL() << step;
      } catch (const cycle_error& error) {
        check_path(error.cycle<typename G::key_type>(), now.expected, update.to, update.from);
      }
    } else {
      update.to_model(now.expected);
      update.to_graph(builder);
      now.actual =
          random() % 2 == 0 ? update.to_graph(now.actual) : update.to_graph(std::move(now.actual));
    }
    if (random() % unsigned(1 + (keys / 4)) != 0) continue;

    version<G>& old = kept[random() % kept.size()];
    ASSERT_TRUE(matches(now.actual, now.expected) && matches(builder, now.expected)) << step;
    ASSERT_TRUE(matches(old.actual, old.expected)) << step;
    const auto choice = random() % 8;
    if (choice == 0) old = now;
    if (choice == 1) old = {builder.freeze(), now.expected};
    if (choice == 2 && !old.actual.empty()) {
      std::swap(now, old);
      builder = now.actual.thaw();
    }
    if (choice == 3) check_components(now);
    if (choice == 4) check_diff(old, now);
    if (choice >= 5) check_searches(now, update.from, int(random() % unsigned(keys)));
    if (::testing::Test::HasFailure()) return;
  }
}

using with_objects = dag<tiny, spelled, spelled, std::hash<int>, std::equal_to<int>>;

using DigraphModel = leak_checked;

TEST_F(DigraphModel, Numbers) {
  for (unsigned seed = 0; seed < 16 && !HasFailure(); ++seed) {
    const int keys = 3 << (seed % 8);
    run<digraph<int>>({seed, 100 + (keys * int(scaled(12)))}, keys);
  }
}

TEST_F(DigraphModel, ADagOfTracedPayloads) {
  for (unsigned seed = 0; seed < 14 && !HasFailure(); ++seed) {
    const int keys = 3 << (seed % 7);
    run<with_objects>({seed, 100 + (keys * int(scaled(12)))}, keys);
  }
}

}  // namespace

FIRN_FUZZ_TARGET(digraph) {
  input.size() % 2 == 0 ? run<digraph<int>>(choices(input), 48)
                        : run<with_objects>(choices(input), 16);
}

}  // namespace firn::test::digraph_model_test
