// The mutable form of a graph: two tables of plain data, linked by the numbers of their slots. No
// cycle of objects exists until it is frozen.
//
// Invariants:
//  1. Both ends of every edge in `edges` are in `nodes`.
//  2. Each edge is in two doubly linked lists, newest first: one at its source and one at its
//  target.
//     Removing an edge is therefore O(1), however many others its ends have.
//  3. The `newer` links are kept only from the first removal on, since each costs a cache miss.

#ifndef FIRN_COLLECTIONS_GRAPH_STORE_H_
#define FIRN_COLLECTIONS_GRAPH_STORE_H_

#include <firn/collections/graph/id_table.h>
#include <firn/collections/graph/table.h>
#include <firn/fields.h>
#include <firn/frozen.h>
#include <firn/graph_id.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

namespace firn::detail {

/// An index into the arrays below.
enum edge_end : std::uint8_t { at_source, at_target };

struct node_links {
  std::array<node_number, 2> newest = {no_node, no_node};

  node_number& next_free() noexcept { return newest[0]; }
};

struct edge_links {
  std::array<node_number, 2> nodes;
  std::array<node_number, 2> older;
  std::array<node_number, 2> newer;

  node_number& next_free() noexcept { return older[0]; }
};

[[noreturn]] inline void throw_unknown(node_id /*id*/) {
  throw_out_of_range("firn::graph: the node was removed, or belongs to another graph");
}

[[noreturn]] inline void throw_unknown(edge_id /*id*/) {
  throw_out_of_range("firn::graph: the edge was removed, or belongs to another graph");
}

template <class Id, class Links, class T>
node_number slot_in(const id_table<Id, Links, T>& table, Id id) {
  const node_number slot = table.find(id);
  if (slot == no_node) throw_unknown(id);
  return slot;
}

template <graph_payload N, graph_payload E>
struct graph_store {
  id_table<node_id, node_links, N> nodes;
  id_table<edge_id, edge_links, E> edges;
  bool has_newer_links = false;

  template <class Value>
  void add_edge(edge_id id, std::array<node_number, 2> ends, Value&& value) {
    const node_number slot = edges.add(id, std::forward<Value>(value));
    edge_links& added = edges[slot];
    added.nodes = ends;
    for (const edge_end end : {at_source, at_target}) {
      added.older[end] = std::exchange(nodes[ends[end]].newest[end], slot);
      added.newer[end] = no_node;
      if (has_newer_links && added.older[end] != no_node) edges[added.older[end]].newer[end] = slot;
    }
  }

  void remove_edge(node_number slot) noexcept {
    if (!std::exchange(has_newer_links, true)) link_newer();
    const edge_links gone = edges[slot];
    for (const edge_end end : {at_source, at_target}) {
      (gone.newer[end] != no_node ? edges[gone.newer[end]].older
                                  : nodes[gone.nodes[end]].newest)[end] = gone.older[end];
      if (gone.older[end] != no_node) edges[gone.older[end]].newer[end] = gone.newer[end];
    }
    edges.remove(slot);
  }

  void remove_node(node_number slot) noexcept {
    for (const edge_end end : {at_source, at_target}) {
      while (nodes[slot].newest[end] != no_node) remove_edge(nodes[slot].newest[end]);
    }
    nodes.remove(slot);
  }

  void link_newer() noexcept {
    for (node_number slot = 0; slot < edges.size(); ++slot) {
      for (const edge_end end : {at_source, at_target}) {
        if (edges[slot].older[end] != no_node) edges[edges[slot].older[end]].newer[end] = slot;
      }
    }
  }

  [[nodiscard]] node_id node_at(edge_id id, edge_end end) const {
    return nodes[edges[slot_in(edges, id)].nodes[end]].id;
  }

  [[nodiscard]] std::vector<edge_id> edges_at(node_id id, edge_end end) const {
    std::vector<edge_id> ids;
    for (node_number slot = nodes[slot_in(nodes, id)].newest[end]; slot != no_node;
         slot = edges[slot].older[end])
      ids.push_back(edges[slot].id);
    std::ranges::reverse(ids);
    return ids;
  }

  FIRN_DETAIL_FIELDS(nodes, edges);
};

/// Makes the frozen form of a store, null if it is empty. The payloads are moved out of the store,
/// unless it is const.
template <graph_payload N, graph_payload E, class Store>
frozen<graph_table<N, E>> freeze_store(Store& store) {
  if (store.nodes.size() == 0) return {};
  graph_assembly<N, E> assembly(store.nodes.size());
  std::vector<node_number> index_of(store.nodes.limit());
  for (const node_number slot : store.nodes.in_order())
    index_of[slot] = assembly.add_node(store.nodes[slot].id, std::move(store.nodes.value(slot)));

  const std::vector<node_number> slots = store.edges.in_order();
  std::vector<node_number> sources(slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i)
    sources[i] = index_of[store.edges[slots[i]].nodes[at_source]];
  compressed_rows rows = compressed_rows::grouping(sources, store.nodes.size());
  std::vector<node_number> targets(slots.size());
  std::vector<edge_id> ids(slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const auto& edge = store.edges[rows.entries[i] = slots[rows.entries[i]]];
    targets[i] = index_of[edge.nodes[at_target]];
    ids[i] = edge.id;
  }
  rows.entries.swap(targets);
  return assembly.finish(rows, ids, [&, &in_slots = targets](std::size_t i) -> auto&& {
    return std::move(store.edges.value(in_slots[i]));
  });
}

/// Makes the mutable form of a table, with the same ids.
template <graph_payload N, graph_payload E>
graph_store<N, E> thaw_table(const graph_table<N, E>& table) {
  graph_store<N, E> store;
  std::vector<std::pair<const graph_edge<N, E>*, node_number>> edges;
  edges.reserve(table.index.in.entries.size());
  for (const auto& node : table.nodes) {
    const node_number source = store.nodes.add(node->id(), node->value());
    for (const auto& edge : node->out_edges()) edges.emplace_back(&edge, source);
  }
  std::ranges::sort(edges, {}, [](const auto& each) { return each.first->id(); });
  for (const auto& [edge, source] : edges)
    store.add_edge(edge->id(), {source, static_cast<node_number>(edge->target()->index())},
                   edge->value());
  return store;
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_STORE_H_
