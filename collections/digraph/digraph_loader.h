// Makes a whole graph at once. The edges are only listed at first, and sorted into their rows at
// the end, which is several times faster than adding each. A `dag` then gets its order in one pass.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_LOADER_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_LOADER_H_

#include <firn/collections/digraph/digraph_engine.h>

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

namespace firn::detail {

template <class Engine, bool Builder>
class digraph_loader {
  using parts = typename Engine::unordered;
  using key_type = typename Engine::key_type;
  using edge_value = typename Engine::edge_value;

 public:
  template <class K>
  [[nodiscard]] node_number find(const K& key) const {
    return nodes_.find(key);
  }

  /// The key must be absent.
  node_number add_node(key_type key, typename Engine::node_value value) {
    return nodes_.template add_node<Builder>(std::move(key), std::move(value));
  }

  template <class K>
  node_number find_or_add(const K& key) {
    const node_number node = find(key);
    return node != no_node ? node : add_node(key_type(key), parts::blank_value());
  }

  /// The payload that the edge has been given so far, or null.
  [[nodiscard]] const edge_value* get([[maybe_unused]] number_pair edge) const noexcept {
    if constexpr (Engine::has_edge_values) {
      if (const auto* entry = payloads_.get(edge)) return std::addressof(entry->second);
    }
    return nullptr;
  }

  /// Of several payloads for one edge, the last is kept.
  void add_edge(number_pair edge, [[maybe_unused]] edge_value value) {
    edges_.push_back(edge);
    if constexpr (Engine::has_edge_values)
      put(payloads_, parts::template mode<Builder, edge_value>(), {edge, std::move(value)}, true);
  }

  [[nodiscard]] Engine finish() && {
    nodes_.edges_.set_edges(edges_);
    nodes_.payloads_ = std::move(payloads_);
    return Engine(std::move(nodes_));
  }

 private:
  parts nodes_;
  std::vector<number_pair> edges_;
  decltype(parts::payloads_) payloads_;
};

/// `nodes` are sorted, and each is there once.
template <keyed_graph_engine Engine>
Engine subgraph_of(const Engine& whole, std::span<const node_number> nodes) {
  digraph_loader<Engine, false> part;
  for (const node_number node : nodes) part.add_node(whole.key(node), whole.value(node));
  for (node_number from = 0; from < nodes.size(); ++from) {
    whole.edges().for_each_in_row(direction::out, nodes[from], [&](node_number target) {
      const auto to = std::ranges::lower_bound(nodes, target);
      if (to == nodes.end() || *to != target) return;
      part.add_edge(pair_of(from, static_cast<node_number>(to - nodes.begin())),
                    whole.value(pair_of(nodes[from], target)));
    });
  }
  return std::move(part).finish();
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_LOADER_H_
