// Random graphs with four edges a node, beside Boost's compressed rows, which have no versions, and
// beside two maps of sets, which do.

#include <firn/dag.h>
#include <firn/digraph.h>
#include <firn/graph.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/set.h>

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <string>

#include "element_work.h"
#include "graph_work.h"
#include "harness.h"
#include "update_rows.h"

namespace firn::bench {
namespace {

using rows = boost::compressed_sparse_row_graph<>;

rows rows_of(std::size_t size, const edge_pairs& edges) {
  return {boost::edges_are_unsorted_multi_pass, edges.begin(), edges.end(), size};
}

graph<int> graph_of(std::size_t size, const edge_pairs& edges) {
  graph_builder<int> builder;
  const auto ids =
      series(size, [&](std::uint64_t i) { return builder.add_node(static_cast<int>(i)); });
  for (const auto& [from, to] : edges)
    builder.add_edge(ids[static_cast<std::size_t>(from)], ids[static_cast<std::size_t>(to)]);
  return std::move(builder).freeze();
}

digraph<int> digraph_of(std::size_t size, const edge_pairs& edges) {
  return filled_graph<digraph_builder<int>>(size, edges).freeze();
}

digraph<int> digraph_at_once(std::size_t /*size*/, const edge_pairs& edges) {
  return digraph<int>(edges);
}

/// The time is for each edge, and leaves out freeing the graph.
template <auto Make>
void build(benchmark::State& state, std::size_t size) {
  const edge_pairs edges = random_edges(size, 4 * size);
  samples ours;
  samples theirs;
  for ([[maybe_unused]] auto iteration : state) {
    const std::size_t before = bytes_in_use();
    decltype(Make(size, edges)) made;
    ours.time([&] { keep((made = Make(size, edges)).components()); });
    report_bytes(state, bytes_in_use() - before, edges.size());
    made = {};
    settle_malloc(size);
    theirs.time([&] {
      std::vector<std::size_t> components(size);
      keep(boost::strong_components(
          rows_of(size, edges),
          boost::make_iterator_property_map(components.begin(), boost::identity_property_map())));
    });
  }
  report(state, ours.per(edges.size()), theirs.per(edges.size()));
}

template <auto Make>
void reach(benchmark::State& state, std::size_t size) {
  const edge_pairs edges = random_edges(size, 4 * size);
  const auto ours = Make(size, edges);
  const rows theirs = rows_of(size, edges);
  const int start = edges.front().first;
  const auto search = [&] {
    if constexpr (requires { ours.descendants(start); }) {
      keep(ours.descendants(start));
    } else {
      keep(ours.begin()[start]->reachable());
    }
  };
  compare(state, edges.size(), search, [&] {
    std::vector<boost::default_color_type> colours(size);
    boost::breadth_first_search(theirs, static_cast<std::size_t>(start),
                                boost::color_map(colours.data()));
    keep(colours);
  });
}

/// What a program would do without `digraph`.
struct two_maps {
  map<int, set<int>> out;
  map<int, set<int>> in;

  [[nodiscard]] two_maps add_edge(int from, int to) const {
    const auto with = [](int node) {
      return [node](const set<int>& all) { return all.insert(node); };
    };
    return {out.update(from, with(to)), in.update(to, with(from))};
  }
};

/// Every version is kept.
template <class Graph>
void version(benchmark::State& state, std::size_t size, const edge_pairs& edges,
             const edge_pairs& more) {
  const Graph ours(digraph_of(size, edges));
  map_builder<int, set<int>> out;
  map_builder<int, set<int>> in;
  for (const auto& [from, to] : edges) {
    out[from] = std::move(out[from]).insert(to);
    in[to] = std::move(in[to]).insert(from);
  }
  const two_maps theirs = {out.freeze(), in.freeze()};
  const auto measure = [&](const auto& first, samples& times, const char* counter) {
    const std::size_t before = bytes_in_use();
    decltype(versions_with(first, more)) versions;
    times.time([&] { versions = versions_with(first, more); });
    state.counters[counter] =
        static_cast<double>(bytes_in_use() - before) / static_cast<double>(more.size());
  };
  samples our_times;
  samples their_times;
  for ([[maybe_unused]] auto iteration : state) {
    measure(ours, our_times, "bytes");
    measure(theirs, their_times, "baseline bytes");
  }
  report(state, our_times.per(more.size()), their_times.per(more.size()));
}

constexpr std::size_t added = 20'000;

void random_version(benchmark::State& state, std::size_t size) {
  version<digraph<int>>(state, size, random_edges(size, 4 * size), random_edges(size, added, 2));
}

void acyclic_version(benchmark::State& state, std::size_t size) {
  version<dag<int>>(state, size, acyclic_edges(size, 4 * size), acyclic_edges(size, added, 2));
}

/// One node has an edge to half of the others, and gets one to more of them.
void hub_version(benchmark::State& state, std::size_t size) {
  edge_pairs more = random_edges(size, added, 2);
  for (auto& [from, to] : more) from = 0, to |= 1;
  const auto spoke = [](std::uint64_t i) { return std::pair(0, static_cast<int>(2 * i)); };
  version<digraph<int>>(state, size, series(size / 2, spoke), more);
}

/// Edges come in random order, so that about half of them disagree with the order so far.
void keep_order(benchmark::State& state, std::size_t size) {
  const edge_pairs edges = acyclic_edges(size, 4 * size);
  compare(
      state, edges.size(), [&] { keep(filled_graph<dag_builder<int>>(size, edges)); },
      [&] { keep(filled_graph<digraph_builder<int>>(size, edges)); });
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  for (const std::size_t size : {1'000U, 100'000U, 1'000'000U}) {
    const auto row = [size](const std::string& work, const char* baseline, auto measure) {
      add(work + "/" + std::to_string(size), baseline,
          size < 10'000      ? 21
          : size < 1'000'000 ? 7
                             : 3,
          [=](benchmark::State& state) { measure(state, size); });
    };
    row("graph/build", "compressed rows", build<graph_of>);
    row("graph/reach", "compressed rows", reach<graph_of>);
    row("digraph/build", "compressed rows", build<digraph_at_once>);
    row("digraph/build_edge_by_edge", "compressed rows", build<digraph_of>);
    row("digraph/reach", "compressed rows", reach<digraph_of>);
    row("digraph/version", "two maps of sets", random_version);
    row("digraph/version_at_a_hub", "two maps of sets", hub_version);
    row("dag/version", "two maps of sets", acyclic_version);
    row("dag/build", "firn::digraph", keep_order);
  }
  return run(argc, argv);
}
