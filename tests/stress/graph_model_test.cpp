// Seeded random programs run on a builder and on a naive model. Every version that they freeze is
// kept, and checked again at the end. Boost's strong_components is the oracle for components.

#include <firn/graph_builder.h>
#include <firn/memory.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <cstddef>
#include <random>
#include <set>
#include <tuple>
#include <vector>

#include "support/scale.h"

namespace graph_model_test {
namespace {

using firn::edge_id;
using firn::node_id;
using graph = firn::graph<int, int>;
using builder = firn::graph_builder<int, int>;

struct model {
  struct node {
    node_id id;
    int value;
    bool operator==(const node&) const = default;
  };
  struct edge {
    edge_id id;
    node_id from;
    node_id to;
    int value;
    bool operator==(const edge&) const = default;
  };

  std::vector<node> nodes;
  std::vector<edge> edges;

  [[nodiscard]] std::size_t position(node_id id) const {
    return static_cast<std::size_t>(std::ranges::find(nodes, id, &node::id) - nodes.begin());
  }

  [[nodiscard]] std::vector<edge> edges_with(node_id edge::* end, node_id id) const {
    std::vector<edge> found = edges;
    std::erase_if(found, [&](const edge& each) { return each.*end != id; });
    return found;
  }

  [[nodiscard]] std::set<node_id> closure(std::set<node_id> reached) const {
    for (std::size_t before = 0; before != reached.size();) {
      before = reached.size();
      for (const edge& each : edges) {
        if (reached.contains(each.from)) reached.insert(each.to);
      }
    }
    return reached;
  }

  [[nodiscard]] std::vector<std::size_t> components() const {
    boost::adjacency_list<> oracle(nodes.size());
    for (const edge& each : edges) boost::add_edge(position(each.from), position(each.to), oracle);
    std::vector<std::size_t> component(nodes.size());
    boost::strong_components(oracle, component.data());
    return component;
  }

  /// The same graph, with new ids and no history.
  [[nodiscard]] graph rebuild() const {
    std::vector<std::tuple<std::size_t, std::size_t, int>> links;
    links.reserve(edges.size());
    for (const edge& each : edges) {
      links.emplace_back(position(each.from), position(each.to), each.value);
    }
    std::vector<int> values(nodes.size());
    std::ranges::transform(nodes, values.begin(), &node::value);
    return {values, links};
  }
};

void expect_contents(const builder& actual, const model& expected) {
  const auto describe = [&](const std::vector<edge_id>& ids) {
    std::vector<model::edge> edges(ids.size());
    std::ranges::transform(ids, edges.begin(), [&](edge_id id) {
      return model::edge{id, actual.source(id), actual.target(id), actual.at(id)};
    });
    return edges;
  };
  std::vector<model::node> nodes;
  for (const node_id id : actual.nodes()) {
    nodes.push_back({id, actual.at(id)});
    EXPECT_EQ(describe(actual.out_edges(id)), expected.edges_with(&model::edge::from, id));
    EXPECT_EQ(describe(actual.in_edges(id)), expected.edges_with(&model::edge::to, id));
  }
  EXPECT_EQ(nodes, expected.nodes);
  EXPECT_EQ(actual.edge_count(), expected.edges.size());
}

void expect_node(const graph::node& actual, const model& expected) {
  const model::node described = {actual.id(), actual.value()};
  EXPECT_EQ(described, expected.nodes.at(actual.index()));

  std::vector<model::edge> edges;
  for (const graph::edge& each : actual.out_edges()) {
    edges.push_back({each.id(), actual.id(), each.target()->id(), each.value()});
  }
  EXPECT_EQ(edges, expected.edges_with(&model::edge::from, actual.id()));

  std::multiset<node_id> reached;
  for (const graph::node* each : actual.reachable()) reached.insert(each->id());
  EXPECT_TRUE(std::ranges::equal(reached, expected.closure({actual.id()})));
}

void expect_components(const graph& actual, const model& expected) {
  const std::vector<std::size_t> oracle = expected.components();
  const graph rebuilt = expected.rebuild();
  EXPECT_EQ(actual, rebuilt);
  EXPECT_EQ(actual.components().size(), std::set(oracle.begin(), oracle.end()).size());

  for (const auto& node : actual) {
    std::vector<graph::value_type> members;
    for (const auto& other : actual) {
      if (oracle[other->index()] == oracle[node->index()]) members.push_back(other);
    }
    const std::size_t component = actual.component_of(node->id());
    EXPECT_TRUE(std::ranges::equal(actual.components()[std::ptrdiff_t(component)], members));
    EXPECT_EQ(component, rebuilt.component_of(rebuilt.nodes()[node->index()]->id()));
  }
  for (const model::edge& each : expected.edges) {
    EXPECT_LE(actual.component_of(each.from), actual.component_of(each.to));
  }
}

void expect_contents(const graph& actual, const model& expected) {
  ASSERT_EQ(actual.size(), expected.nodes.size());
  EXPECT_EQ(actual.edge_count(), expected.edges.size());
  for (const model::node& from : expected.nodes) {
    expect_node(*actual.at(from.id), expected);
    std::vector<model::edge> entering;
    for (const graph::in_edge each : actual.in_edges(from.id))
      entering.push_back({each.id(), each.source()->id(), from.id, each.value()});
    EXPECT_TRUE(
        std::ranges::is_permutation(entering, expected.edges_with(&model::edge::to, from.id)));
    const std::set<node_id> closure = expected.closure({from.id});
    for (const model::node& to : expected.nodes) {
      EXPECT_EQ(actual.reaches(from.id, to.id), closure.contains(to.id));
    }
  }
  expect_components(actual, expected);
}

class program {
 public:
  explicit program(unsigned seed) : random_(seed), edge_share_(15 + pick(60)) {}

  void step() {
    const std::size_t choice = pick(100);
    if (model_.nodes.empty()) {
      add_node();
    } else if (choice < edge_share_) {
      add_edge();
    } else if (choice < 80) {
      pick(2) == 0 ? add_node() : edit();
    } else if (choice < 92) {
      remove();
    } else {
      change_version();
    }
  }

  /// Checks each version; then drops it but for a few handles, and those one by one.
  void finish() {
    expect_contents(builder_, model_);
    versions_.emplace_back(std::move(builder_).freeze(), model_);
    for (auto& [version, expected] : versions_) {
      expect_contents(version, expected);
      if (version.empty()) continue;

      const std::size_t others = firn::stats().live_objects - version.size() - 1;
      std::vector<graph::value_type> held(3);
      for (auto& handle : held) handle = version.at(any(expected.nodes).id);
      version = {};
      for (; !held.empty(); held.pop_back()) {
        std::set<node_id> roots;
        for (const auto& handle : held) roots.insert(handle->id());
        EXPECT_EQ(firn::stats().live_objects - others, expected.closure(roots).size());
        expect_node(*held.back(), expected);
      }
    }
  }

 private:
  std::size_t pick(std::size_t bound) { return random_() % bound; }
  int new_value() { return ++last_value_; }

  template <class Items>
  auto any(Items& items) -> decltype(items.front()) {
    return items[pick(items.size())];
  }

  void add_node() {
    const int value = new_value();
    model_.nodes.push_back({builder_.add_node(value), value});
  }

  void add_edge() {
    const node_id from = any(model_.nodes).id;
    const node_id to = any(model_.nodes).id;
    const int value = new_value();
    model_.edges.push_back({builder_.add_edge(from, to, value), from, to, value});
  }

  void edit() {
    const auto rewrite = [&](auto& item) { builder_.at(item.id) = item.value = new_value(); };
    rewrite(any(model_.nodes));
    if (!model_.edges.empty()) rewrite(any(model_.edges));
  }

  void remove() {
    if (model_.edges.empty() || pick(3) == 0) {
      const model::node node = any(model_.nodes);
      builder_.remove_node(node.id);
      std::erase(model_.nodes, node);
      std::erase_if(model_.edges, [&](auto& e) { return e.from == node.id || e.to == node.id; });
      return;
    }
    const model::edge edge = any(model_.edges);
    if (pick(2) == 0) {
      builder_.remove_edge(edge.id);
      std::erase(model_.edges, edge);
    } else {
      const auto parallel = [&](auto& e) { return e.from == edge.from && e.to == edge.to; };
      EXPECT_EQ(builder_.remove_edges(edge.from, edge.to), std::erase_if(model_.edges, parallel));
    }
    EXPECT_FALSE(builder_.contains(edge.id));
  }

  void change_version() {
    expect_contents(builder_, model_);
    versions_.emplace_back(builder_.freeze(), model_);
    if (pick(3) != 0) return;
    const auto& [version, expected] = any(versions_);
    const builder thawed = version.thaw();
    builder_ = thawed;
    model_ = expected;
  }

  std::mt19937 random_;
  std::size_t edge_share_;
  int last_value_ = 0;
  builder builder_;
  model model_;
  std::vector<std::pair<graph, model>> versions_;
};

TEST(GraphModel, RandomProgramsAgreeWithTheModel) {
  for (unsigned seed = 0; seed < firn::test::scaled(1000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    program run(seed);
    for (unsigned step = 0; step < 10 + seed % 150; ++step) run.step();
    run.finish();
    EXPECT_EQ(firn::stats().live_objects, 0U);
  }
}

}  // namespace
}  // namespace graph_model_test
