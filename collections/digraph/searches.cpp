// Finds what a node reaches, shortest paths and strong components.
//
// The first two are breadth-first. A path is sought from both ends: the end with the smaller front
// goes one edge further, until the two meet.

#include <firn/collections/digraph/searches.h>
#include <firn/collections/graph/number_set.h>

#include <algorithm>
#include <array>
#include <span>

namespace firn::detail {

namespace {

/// A breadth-first search in one direction.
class wave {
 public:
  wave(const topology& graph, node_number start, direction way)
      : graph_(graph), way_(way), met_{start} {
    seen_.insert(start);
  }

  /// How many nodes are furthest from the start so far.
  [[nodiscard]] std::size_t front_size() const noexcept { return met_.size() - done_; }
  [[nodiscard]] bool has_met(node_number node) const noexcept { return seen_.contains(node); }
  [[nodiscard]] std::vector<node_number> all() && noexcept { return std::move(met_); }

  /// Goes one edge further, and calls `on_new(position of parent, node)`.
  template <std::invocable<std::size_t, node_number> F>
  void advance(F on_new) {
    // Blocks are asked for a batch at a time, so that their cache misses overlap.
    std::array<row_block*, 16> blocks;
    for (const std::size_t end = met_.size(); done_ < end;) {
      const std::size_t count = std::min(blocks.size(), end - done_);
      for (std::size_t i = 0; i < count; ++i) {
        blocks[i] = graph_.block_of(way_, met_[done_ + i]);
        prefetch<192>(blocks[i]);
      }
      for (std::size_t i = 0; i < count; ++i, ++done_) {
        graph_.for_each_in_row(blocks[i], way_, met_[done_], [&](node_number next) {
          if (!seen_.insert(next)) return;
          met_.push_back(next);
          on_new(done_, next);
        });
      }
    }
  }

  /// From a node that has been met back to the start.
  [[nodiscard]] std::vector<node_number> way_back(node_number node,
                                                  std::span<const node_number> parents) const {
    std::vector<node_number> path = {node};
    auto at = static_cast<std::size_t>(std::ranges::find(met_, node) - met_.begin());
    while (at != 0) path.push_back(met_[at = parents[at - 1]]);
    return path;
  }

 private:
  const topology& graph_;
  direction way_;
  std::vector<node_number> met_;
  std::size_t done_ = 0;
  number_set seen_;
};

}  // namespace

std::vector<node_number> reached_from(const topology& graph, node_number start, direction way) {
  wave search(graph, start, way);
  while (search.front_size() != 0) search.advance([](std::size_t, node_number) {});
  return std::move(search).all();
}

std::vector<node_number> shortest_path(const topology& graph, node_number from, node_number to) {
  std::array<wave, 2> waves = {wave(graph, from, direction::out), wave(graph, to, direction::in)};
  std::array<std::vector<node_number>, 2> parents;
  node_number middle = from == to ? from : no_node;
  while (middle == no_node) {
    const std::size_t side = waves[0].front_size() <= waves[1].front_size() ? 0 : 1;
    if (waves[side].front_size() == 0) return {};
    waves[side].advance([&](std::size_t parent, node_number node) {
      parents[side].push_back(static_cast<node_number>(parent));
      if (middle == no_node && waves[1 - side].has_met(node)) middle = node;
    });
  }
  std::vector<node_number> path = waves[0].way_back(middle, parents[0]);
  std::ranges::reverse(path);
  const std::vector<node_number> rest = waves[1].way_back(middle, parents[1]);
  path.insert(path.end(), rest.begin() + 1, rest.end());
  return path;
}

compressed_rows strong_components(const topology& graph) {
  // Searched against the edges, the components come out with the sources first.
  compressed_rows reversed;
  reversed.starts.reserve(graph.limit() + std::size_t{1});
  reversed.entries.reserve(graph.edge_count());
  const std::vector<node_number> nodes = graph.nodes();
  std::vector<node_number> index_of(graph.size() == graph.limit() ? 0 : graph.limit());
  for (node_number i = 0; !index_of.empty() && i < nodes.size(); ++i) index_of[nodes[i]] = i;
  for (const node_number node : nodes) {
    graph.for_each_in_row(direction::in, node, [&](node_number from) {
      reversed.entries.push_back(index_of.empty() ? from : index_of[from]);
    });
    reversed.end_row();
  }
  const auto [of_node, count] = number_components(reversed);
  compressed_rows components = compressed_rows::grouping(of_node, count);
  for (node_number& each : components.entries) each = nodes[each];
  return components;
}

}  // namespace firn::detail
