// Boost's algorithms must give the same answers on a firn::graph as on an adjacency_list.

#include <firn/graph_boost.h>
#include <gtest/gtest.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/bellman_ford_shortest_paths.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/graph_concepts.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/graph/topological_sort.hpp>
#include <boost/range/iterator_range.hpp>
#include <cstddef>
#include <iterator>
#include <random>
#include <tuple>
#include <vector>

namespace graph_boost_test {
namespace {

using graph = firn::graph<int, int>;
using reference_graph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                          boost::property<boost::edge_weight_t, int>>;
using indices = std::vector<std::size_t>;

BOOST_CONCEPT_ASSERT((boost::BidirectionalGraphConcept<graph>));
BOOST_CONCEPT_ASSERT((boost::BidirectionalGraphConcept<firn::dag<int>>));
BOOST_CONCEPT_ASSERT((boost::EdgeListGraphConcept<firn::dag<int>>));
BOOST_CONCEPT_ASSERT((boost::AdjacencyGraphConcept<graph>));
BOOST_CONCEPT_ASSERT((boost::VertexListGraphConcept<graph>));
BOOST_CONCEPT_ASSERT((boost::EdgeListGraphConcept<graph>));
BOOST_CONCEPT_ASSERT(
    (boost::ReadablePropertyGraphConcept<graph, std::size_t, boost::vertex_index_t>));

/// The same random graph twice. In the builder, each node had a neighbour that is now removed.
std::pair<graph, reference_graph> random_graphs(unsigned seed, bool acyclic) {
  std::mt19937 random(seed);
  const std::size_t size = 1 + random() % 30;
  firn::graph_builder<int, int> builder;
  reference_graph reference(size);

  std::vector<firn::node_id> ids;
  std::vector<firn::node_id> doomed;
  for (std::size_t i = 0; i < size; ++i) {
    doomed.push_back(builder.add_node());
    ids.push_back(builder.add_node());
    builder.add_edge(ids.back(), doomed.back());
    builder.add_edge(doomed.back(), ids.front());
  }
  for (std::size_t left = random() % (3 * size); left > 0; --left) {
    const std::size_t from = random() % size;
    const std::size_t to = random() % size;
    const int weight = static_cast<int>(random() % 100);
    if (acyclic && from >= to) continue;
    builder.add_edge(ids[from], ids[to], weight);
    boost::add_edge(from, to, weight, reference);
  }
  for (const firn::node_id id : doomed) builder.remove_node(id);
  return {builder.freeze(), reference};
}

auto by_vertex(std::vector<int>& all) {
  return boost::make_iterator_property_map(all.begin(), boost::identity_property_map());
}

template <class Algorithm>
void expect_agreement(Algorithm algorithm, bool acyclic = false) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const auto [ours, reference] = random_graphs(seed, acyclic);
    ASSERT_EQ(algorithm(ours), algorithm(reference)) << "seed " << seed;
  }
}

TEST(GraphBoost, EdgesAndNeighbours) {
  expect_agreement([](const auto& g) {
    std::vector<std::tuple<std::size_t, std::size_t, int>> listed;
    for (const auto edge : boost::make_iterator_range(edges(g))) {
      listed.emplace_back(source(edge, g), target(edge, g), get(boost::edge_weight, g, edge));
    }
    std::vector<std::pair<std::size_t, indices>> neighbours;
    for (const std::size_t vertex : boost::make_iterator_range(vertices(g))) {
      const auto [first, last] = adjacent_vertices(vertex, g);
      neighbours.emplace_back(out_degree(vertex, g), indices(first, last));
    }
    return std::tuple(num_edges(g), listed, neighbours);
  });
}

TEST(GraphBoost, BreadthFirstSearch) {
  expect_agreement([](const auto& g) {
    indices depth(num_vertices(g));
    const auto record = boost::record_distances(depth.data(), boost::on_tree_edge());
    boost::breadth_first_search(g, 0, boost::visitor(boost::make_bfs_visitor(record)));
    return depth;
  });
}

TEST(GraphBoost, ShortestPaths) {
  expect_agreement([](const auto& g) {
    std::vector<int> by_dijkstra(num_vertices(g));
    boost::dijkstra_shortest_paths(g, 0, boost::distance_map(by_vertex(by_dijkstra)));
    std::vector<int> by_bellman_ford(num_vertices(g));
    boost::bellman_ford_shortest_paths(
        g, boost::root_vertex(std::size_t{0}).distance_map(by_bellman_ford.data()));
    return std::pair(by_dijkstra, by_bellman_ford);
  });
}

TEST(GraphBoost, ShortestPathsAgainstTheEdges) {
  const auto distances = [](const auto& g) {
    std::vector<int> found(num_vertices(g));
    boost::dijkstra_shortest_paths(g, 0, boost::distance_map(by_vertex(found)));
    return found;
  };
  for (unsigned seed = 0; seed < 100; ++seed) {
    const auto [ours, reference] = random_graphs(seed, false);
    reference_graph reversed(ours.size());
    firn::digraph_builder<std::size_t, std::monostate, int> keyed;
    for (std::size_t i = 0; i < 2 * ours.size(); ++i) keyed.add_node(i % 2 == 0 ? 1000 + i : i / 2);
    for (std::size_t i = 0; i < 2 * ours.size(); i += 2) keyed.remove_node(1000 + i);
    for (const auto edge : boost::make_iterator_range(edges(reference))) {
      const std::size_t from = source(edge, reference);
      const std::size_t to = target(edge, reference);
      const int weight = get(boost::edge_weight, reference, edge);
      boost::add_edge(to, from, weight, reversed);
      if (keyed.add_edge(from, to) || weight < keyed.at(from, to)) keyed.at(from, to) = weight;
    }
    ASSERT_EQ(distances(boost::make_reverse_graph(ours)), distances(reversed)) << seed;
    ASSERT_EQ(distances(boost::make_reverse_graph(keyed.freeze())), distances(reversed)) << seed;
  }
}

TEST(GraphBoost, StrongComponents) {
  expect_agreement([](const auto& g) {
    indices component(num_vertices(g));
    boost::strong_components(
        g, boost::make_iterator_property_map(component.begin(), get(boost::vertex_index, g)));
    return component;
  });
}

TEST(GraphBoost, TopologicalSort) {
  const auto sort = [](const auto& g) {
    indices order;
    boost::topological_sort(g, std::back_inserter(order));
    return order;
  };
  expect_agreement(sort, /*acyclic=*/true);
  EXPECT_THROW(sort(firn::graph<char>({'a', 'b'}, {{0, 1}, {1, 0}})), boost::not_a_dag);
  EXPECT_TRUE(sort(graph()).empty());
}

template <class Graph>
struct roads : Graph {
  static int size() { return -1; }  // Hides the graph's own.
};

template <class Graph>
void expect_one_road(const roads<Graph>& g) {
  EXPECT_EQ(num_vertices(g), 2U);
  EXPECT_EQ(*vertices(g).second, 2U);
  ASSERT_EQ(num_edges(g), 1U);
  const auto road = *edges(g).first;
  const std::size_t from = source(road, g);
  const std::size_t to = target(road, g);
  EXPECT_EQ(from + to, 1U);
  EXPECT_TRUE(*out_edges(from, g).first == road && *in_edges(to, g).first == road);
  EXPECT_TRUE(out_degree(from, g) == 1 && in_degree(from, g) == 0 && degree(to, g) == 1);
  EXPECT_EQ(*adjacent_vertices(from, g).first, to);
  EXPECT_EQ(get(get(boost::vertex_index, g), to), get(boost::vertex_index, g, to));
  EXPECT_EQ(get(get(boost::edge_weight, g), road), 7);
  EXPECT_EQ(get(boost::edge_weight, g, road), 7);
}

graph one_road() {
  firn::graph_builder<int, int> builder;
  const firn::node_id from = builder.add_node();
  builder.add_edge(from, builder.add_node(), 7);
  return std::move(builder).freeze();
}

TEST(GraphBoost, TakesADerivedClass) {
  expect_one_road(roads<graph>{one_road()});
  using keyed = firn::dag<int, int, int>;
  expect_one_road(roads<keyed>{keyed().add_edge(4, 5, 7)});
}

TEST(GraphBoost, AFunctionCanBeNamedByThePayloads) {
  const auto count = firn::num_vertices<int, int>;
  EXPECT_EQ(count(one_road()), 2U);
  EXPECT_EQ((firn::out_degree<int, int>(0, one_road())), 1U);
}

}  // namespace
}  // namespace graph_boost_test
