// Random graphs, and work for any graph that has versions.

#ifndef FIRN_BENCH_GRAPH_WORK_H_
#define FIRN_BENCH_GRAPH_WORK_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "harness.h"

namespace firn::bench {

using edge_pairs = std::vector<std::pair<int, int>>;

inline edge_pairs random_edges(std::size_t nodes, std::size_t count, unsigned seed = 1) {
  const auto ends = random_below(nodes, 2 * count, seed);
  edge_pairs edges;
  edges.reserve(count);
  for (std::size_t i = 0; i < count; ++i) edges.emplace_back(ends[2 * i], ends[(2 * i) + 1]);
  return edges;
}

/// Edges that all agree with some order, which is not that of the numbers.
inline edge_pairs acyclic_edges(std::size_t nodes, std::size_t count, unsigned seed = 1) {
  const auto ranks = random_below(~std::uint64_t{0}, nodes, 99);
  const auto rank = [&](int node) { return ranks[static_cast<std::size_t>(node)]; };
  edge_pairs edges = random_edges(nodes, count, seed);
  std::erase_if(edges, [](auto edge) { return edge.first == edge.second; });
  for (auto& [from, to] : edges) {
    if (rank(from) > rank(to)) std::swap(from, to);
  }
  return edges;
}

/// Adds the nodes in the order of their numbers, and then the edges.
template <class Builder>
Builder filled_graph(std::size_t nodes, const edge_pairs& edges) {
  Builder built;
  for (int node = 0; static_cast<std::size_t>(node) < nodes; ++node) built.add_node(node);
  for (const auto& [from, to] : edges) built.add_edge(from, to);
  return built;
}

/// Each version has one edge more than the one before.
template <class Graph>
std::vector<Graph> versions_with(const Graph& first, const edge_pairs& edges) {
  std::vector<Graph> versions = {first};
  versions.reserve(edges.size() + 1);
  for (const auto& [from, to] : edges) versions.push_back(versions.back().add_edge(from, to));
  return versions;
}

}  // namespace firn::bench

#endif  // FIRN_BENCH_GRAPH_WORK_H_
