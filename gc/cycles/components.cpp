// Tarjan's algorithm. Not Boost.Graph's, which reads a global that is only initialised at start-up,
// while types may be placed before that.

#include <firn/gc/cycles/components.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace firn::detail {

namespace {

class component_search {
 public:
  explicit component_search(const compressed_rows& graph)
      : graph_(graph), place_(graph.size(), unseen) {
    result_.of_node.resize(graph.size());
  }

  component_numbers run() && {
    for (node_number root = 0; root < graph_.size(); ++root) {
      if (place_[root] == unseen) enter(root);
      while (!path_.empty()) step();
    }
    return std::move(result_);
  }

 private:
  static constexpr node_number unseen = 0;
  static constexpr node_number closed = no_node;

  struct visit {
    std::span<const node_number> edges_left;
    node_number place;
    node_number lowest;  // The earliest place that the node is known to reach.
  };

  void enter(node_number node) {
    open_.push_back(node);
    place_[node] = static_cast<node_number>(open_.size());
    path_.push_back({graph_[node], place_[node], place_[node]});
  }

  void step() {
    visit& top = path_.back();
    while (!top.edges_left.empty()) {
      const node_number target = top.edges_left.front();
      top.edges_left = top.edges_left.subspan(1);
      if (place_[target] == unseen) return enter(target);
      top.lowest = std::min(top.lowest, place_[target]);
    }
    const visit done = top;
    path_.pop_back();
    if (done.lowest == done.place) return close(done.place);
    path_.back().lowest = std::min(path_.back().lowest, done.lowest);
  }

  void close(node_number place) {
    for (; open_.size() >= place; open_.pop_back()) {
      place_[open_.back()] = closed;
      result_.of_node[open_.back()] = result_.count;
    }
    ++result_.count;
  }

  const compressed_rows& graph_;
  std::vector<node_number> place_;  // In `open_`, counting from 1.
  std::vector<node_number> open_;
  std::vector<visit> path_;
  component_numbers result_;
};

}  // namespace

compressed_rows compressed_rows::grouping(std::span<const node_number> row_of, std::size_t count) {
  compressed_rows rows{std::vector<std::size_t>(count + 1), {}};
  for (const node_number row : row_of) {
    if (row != no_node) ++rows.starts[row];
  }
  std::inclusive_scan(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  rows.entries.resize(rows.starts.back());
  for (std::size_t i = row_of.size(); i-- > 0;) {
    if (row_of[i] != no_node) rows.entries[--rows.starts[row_of[i]]] = static_cast<node_number>(i);
  }
  return rows;
}

component_numbers number_components(const compressed_rows& graph) {
  return component_search(graph).run();
}

condensation condense(const adjacency_lists& graph) {
  compressed_rows rows;
  for (const std::vector<std::size_t>& targets : graph) {
    for (const std::size_t each : targets) rows.entries.push_back(static_cast<node_number>(each));
    rows.end_row();
  }
  const auto [of_node, count] = number_components(rows);
  condensation result = {
      {of_node.begin(), of_node.end()}, adjacency_lists(count), std::vector<bool>(count)};
  for (std::size_t node = 0; node < graph.size(); ++node) {
    result.members[of_node[node]].push_back(node);
    for (const std::size_t target : graph[node]) {
      if (of_node[target] == of_node[node]) result.cyclic[of_node[node]] = true;
    }
  }
  return result;
}

}  // namespace firn::detail
