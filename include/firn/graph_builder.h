/// \file
/// firn::graph_builder: the mutable form of firn::graph.

#ifndef FIRN_GRAPH_BUILDER_H_
#define FIRN_GRAPH_BUILDER_H_

#include <firn/collections/graph/store.h>
#include <firn/fields.h>
#include <firn/graph.h>  // Each type makes the other.
#include <firn/graph_id.h>

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace firn {

/// A directed graph under construction, with a payload `N` on each node and `E` on each edge.
/// Parallel edges and self-loops are allowed. `E` defaults to `std::monostate`.
///
/// A member that takes an id throws `std::out_of_range` if that node or edge was removed or belongs
/// to an unrelated graph. Unless it says otherwise, a member that throws changes nothing. Costs are
/// expected and amortised, for n nodes and m edges.
///
/// Threads: as for a standard container, unless a payload holds a `ref` that is not yet frozen;
/// then the builder belongs to one thread at a time.
template <detail::graph_payload N, detail::graph_payload E>
class graph_builder {
 public:
  using size_type = std::size_t;

  /// An empty builder. Allocates nothing.
  graph_builder() = default;

  /// The copy is independent, and has the same ids. O(n + m).
  graph_builder(const graph_builder&) = default;
  graph_builder& operator=(const graph_builder& other) {
    if (this != &other) *this = graph_builder(other);
    return *this;
  }
  graph_builder(graph_builder&&) noexcept = default;
  graph_builder& operator=(graph_builder&&) noexcept = default;
  ~graph_builder() = default;

  /// The number of nodes.
  [[nodiscard]] size_type size() const noexcept { return store_.nodes.size(); }
  [[nodiscard]] size_type edge_count() const noexcept { return store_.edges.size(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }

  [[nodiscard]] bool contains(node_id id) const noexcept {
    return store_.nodes.find(id) != detail::no_node;
  }
  [[nodiscard]] bool contains(edge_id id) const noexcept {
    return store_.edges.find(id) != detail::no_node;
  }

  /// The payload of a node or an edge. O(1).
  [[nodiscard]] N& at(node_id id) { return store_.nodes.value(slot_of(id)); }
  [[nodiscard]] E& at(edge_id id) { return store_.edges.value(slot_of(id)); }
  [[nodiscard]] const N& at(node_id id) const { return store_.nodes.value(slot_of(id)); }
  [[nodiscard]] const E& at(edge_id id) const { return store_.edges.value(slot_of(id)); }

  /// The node that an edge leaves, or leads to. O(1).
  [[nodiscard]] node_id source(edge_id id) const { return store_.node_at(id, detail::at_source); }
  [[nodiscard]] node_id target(edge_id id) const { return store_.node_at(id, detail::at_target); }

  /// Lists the nodes in the order they were added. The list is a copy, so the builder may change
  /// while it is walked. O(n log n).
  [[nodiscard]] std::vector<node_id> nodes() const {
    std::vector<node_id> ids;
    ids.reserve(size());
    for (const detail::node_number slot : store_.nodes.in_order())
      ids.push_back(store_.nodes[slot].id);
    return ids;
  }

  /// Lists the edges that leave, or enter, a node, in the same way. Linear in their number.
  [[nodiscard]] std::vector<edge_id> out_edges(node_id id) const {
    return store_.edges_at(id, detail::at_source);
  }
  [[nodiscard]] std::vector<edge_id> in_edges(node_id id) const {
    return store_.edges_at(id, detail::at_target);
  }

  /// Adds a node without edges. O(1).
  // NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, where N can be
  node_id add_node(N value = N()) {
    const auto id = detail::issue_id<node_id>();
    store_.nodes.add(id, std::move(value));
    return id;
  }

  /// Adds an edge, even if there is already one between these nodes. O(1).
  edge_id add_edge(node_id from, node_id to, E value = E()) {
    const auto id = detail::issue_id<edge_id>();
    store_.add_edge(id, {slot_of(from), slot_of(to)}, std::move(value));
    return id;
  }

  /// Removes a node with the edges that leave and enter it. Linear in their number.
  void remove_node(node_id id) { store_.remove_node(slot_of(id)); }

  /// Removes one edge. O(1).
  void remove_edge(edge_id id) { store_.remove_edge(slot_of(id)); }

  /// Removes every edge from one node to another, and returns how many there were.
  /// Linear in the edges that leave `from`.
  size_type remove_edges(node_id from, node_id to) {
    if (!contains(to)) detail::throw_unknown(to);
    const size_type before = edge_count();
    for (const edge_id id : out_edges(from)) {
      if (target(id) == to) remove_edge(id);
    }
    return before - edge_count();
  }

  void clear() noexcept { *this = graph_builder(); }

  /// Returns a graph with the same ids and copies of the payloads, and freezes every object that
  /// those reach; some may be frozen even if it throws. The builder stays usable.
  /// O(n + m), and a sort if nodes or edges were removed.
  [[nodiscard]] graph<N, E> freeze() const&
    requires std::copy_constructible<N> && std::copy_constructible<E>
  {
    return graph<N, E>(detail::freeze_store<N, E>(store_));
  }

  /// The same, but moves the payloads. The builder is left empty, even if this throws.
  [[nodiscard]] graph<N, E> freeze() && {
    // Emptied first: a payload may reach the object that holds this builder, and so freeze it.
    auto taken = std::exchange(store_, {});
    return graph<N, E>(detail::freeze_store<N, E>(taken));
  }

 private:
  friend graph<N, E>;

  [[nodiscard]] detail::node_number slot_of(node_id id) const { return slot_in(store_.nodes, id); }
  [[nodiscard]] detail::node_number slot_of(edge_id id) const { return slot_in(store_.edges, id); }

  detail::graph_store<N, E> store_;

  FIRN_DETAIL_FIELDS(store_);
};

}  // namespace firn

#endif  // FIRN_GRAPH_BUILDER_H_
