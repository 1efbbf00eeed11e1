// The nodes and edges of a frozen graph.
//
// A node is one Firn object that owns its out-edges, and knows nothing of the graph that lists it.
// So a handle to a node keeps alive exactly what the node reaches, and the components of objects
// are the graph's strongly connected components.

#ifndef FIRN_COLLECTIONS_GRAPH_NODE_H_
#define FIRN_COLLECTIONS_GRAPH_NODE_H_

#include <firn/collections/graph/number_set.h>
#include <firn/fields.h>
#include <firn/frozen.h>
#include <firn/graph_id.h>
#include <firn/ref.h>

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace firn::detail {

template <graph_payload N, graph_payload E>
class graph_node;

template <graph_payload N, graph_payload E>
class graph_assembly;

/// An edge of a frozen graph. Users know it as `graph<N, E>::edge`.
template <graph_payload N, graph_payload E>
class graph_edge {
 public:
  template <class Value>
  graph_edge(edge_id id, ref<graph_node<N, E>> target, Value&& value)
      : id_(id), target_(std::move(target)), value_(std::forward<Value>(value)) {}

  [[nodiscard]] edge_id id() const noexcept { return id_; }
  [[nodiscard]] const E& value() const noexcept { return value_; }

  /// The node that the edge leads to. `firn::freeze(target())` gives a handle to it in O(1).
  [[nodiscard]] const ref<graph_node<N, E>>& target() const noexcept { return target_; }

 private:
  edge_id id_;
  ref<graph_node<N, E>> target_;
  [[no_unique_address]] E value_;

  FIRN_DETAIL_FIELDS(id_, target_, value_);
};

/// A node of a frozen graph. Users know it as `graph<N, E>::node`.
template <graph_payload N, graph_payload E>
class graph_node {
 public:
  template <class Value>
  graph_node(node_id id, std::size_t index, Value&& value)
      : id_(id), index_(index), value_(std::forward<Value>(value)) {}

  [[nodiscard]] node_id id() const noexcept { return id_; }
  [[nodiscard]] const N& value() const noexcept { return value_; }

  /// The node's position in its graph's `nodes()`; use it to index arrays of your own.
  [[nodiscard]] std::size_t index() const noexcept { return index_; }

  /// The edges that leave this node, in the order they were added.
  [[nodiscard]] std::span<const graph_edge<N, E>> out_edges() const noexcept { return edges_; }

  /// Returns this node and all that it reaches, breadth first. The pointers are valid as long as
  /// this node lives. Linear in the nodes and edges reached.
  [[nodiscard]] std::vector<const graph_node*> reachable() const;

 private:
  friend graph_assembly<N, E>;

  node_id id_;
  std::size_t index_;
  std::vector<graph_edge<N, E>> edges_;
  [[no_unique_address]] N value_;

  FIRN_DETAIL_FIELDS(id_, index_, edges_, value_);
};

/// An edge as its target sees it. It owns nothing. Users know it as `graph<N, E>::in_edge`.
template <graph_payload N, graph_payload E>
class graph_in_edge {
 public:
  graph_in_edge(const frozen<graph_node<N, E>>& source, std::size_t place) noexcept
      : source_(&source), edge_(&source->out_edges()[place]) {}

  [[nodiscard]] edge_id id() const noexcept { return edge_->id(); }
  [[nodiscard]] const E& value() const noexcept { return edge_->value(); }
  [[nodiscard]] const frozen<graph_node<N, E>>& source() const noexcept { return *source_; }

 private:
  const frozen<graph_node<N, E>>* source_;
  const graph_edge<N, E>* edge_;
};

/// What a search does with a node that it meets for the first time.
enum class search_step : unsigned char { enter, skip, stop };

/// Searches breadth first, and returns the nodes entered, `start` first. It writes nothing shared,
/// not even a count, so searches on many threads do not contend.
template <class Node, std::invocable<const Node&> Decide>
std::vector<const Node*> search_from(const Node& start, Decide decide) {
  std::vector<const Node*> entered{&start};
  number_set met;
  met.insert(static_cast<node_number>(start.index()));
  for (std::size_t next = 0; next < entered.size(); ++next) {
    // Asks first for the edges of a later node, and then for the nodes that they lead to.
    if (next + 16 < entered.size()) {
      fetch_to_read(entered[next + 16]);
      fetch_to_read(entered[next + 10]->out_edges().data());
      for (const auto& edge : entered[next + 5]->out_edges()) fetch_to_read(edge.target().get());
    }
    for (const auto& edge : entered[next]->out_edges()) {
      const Node* target = edge.target().get();
      if (!met.insert(static_cast<node_number>(target->index()))) continue;
      const search_step step = decide(*target);
      if (step == search_step::stop) return entered;
      if (step == search_step::enter) entered.push_back(target);
    }
  }
  return entered;
}

template <graph_payload N, graph_payload E>
std::vector<const graph_node<N, E>*> graph_node<N, E>::reachable() const {
  return search_from(*this, [](const graph_node&) { return search_step::enter; });
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_NODE_H_
