// What a frozen graph points at, and how it is made.

#ifndef FIRN_COLLECTIONS_GRAPH_TABLE_H_
#define FIRN_COLLECTIONS_GRAPH_TABLE_H_

#include <firn/collections/graph/index.h>
#include <firn/collections/graph/node.h>
#include <firn/freeze.h>
#include <firn/frozen.h>
#include <firn/graph_id.h>
#include <firn/handle.h>
#include <firn/ref.h>

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace firn::detail {

template <graph_payload N, graph_payload E>
struct graph_table {
  std::vector<node_id> ids;  // Sorted, and those of `nodes`.
  std::vector<frozen<graph_node<N, E>>> nodes;
  std::vector<frozen<graph_node<N, E>>> members;  // The nodes that `index.members` lists.
  graph_index index;

  FIRN_DETAIL_FIELDS(ids, nodes, members, index);
};

/// Owns the node objects of a graph while they are being linked and frozen. If that is abandoned,
/// it cuts the edges of those still mutable, so that no cycle outlives it.
template <graph_payload N, graph_payload E>
class graph_assembly {
 public:
  explicit graph_assembly(std::size_t node_count) { nodes_.reserve(node_count); }
  graph_assembly(const graph_assembly&) = delete;
  graph_assembly& operator=(const graph_assembly&) = delete;
  graph_assembly(graph_assembly&&) = delete;
  graph_assembly& operator=(graph_assembly&&) = delete;

  ~graph_assembly() {
    for (ref<node>& each : nodes_) {
      if (each && !each.is_frozen()) inside(each).edges_.clear();
    }
  }

  /// Nodes must come in order of id. Returns the index.
  template <class Value>
  node_number add_node(node_id id, Value&& value) {
    nodes_.push_back(make<node>(id, nodes_.size(), std::forward<Value>(value)));
    return static_cast<node_number>(nodes_.size() - 1);
  }

  /// Adds the edges, each by its position in `targets`. Then freezes the nodes, with whatever their
  /// payloads reach, and indexes them.
  template <std::invocable<std::size_t> ValueAt>
  [[nodiscard]] frozen<graph_table<N, E>> finish(const compressed_rows& targets,
                                                 std::span<const edge_id> ids, ValueAt value_at) {
    link(targets, ids, value_at);
    graph_table<N, E> table;
    table.index = graph_index(targets);
    freeze_nodes(table.index.members, table.index.internal_edges(targets));

    table.ids.reserve(nodes_.size());
    table.nodes.reserve(nodes_.size());
    for (ref<node>& each : nodes_) {
      table.ids.push_back(each->id());
      table.nodes.push_back(freeze(std::move(each)));
    }
    table.members.reserve(nodes_.size());
    for (const node_number index : table.index.members.entries)
      table.members.push_back(table.nodes[index]);
    return make_frozen<graph_table<N, E>>(std::move(table));
  }

 private:
  using node = graph_node<N, E>;

  /// Not by `edit()`: the collector need not hear of a cycle that is about to be frozen or cut.
  static node& inside(const ref<node>& handle) noexcept { return const_cast<node&>(*handle); }

  template <class ValueAt>
  void link(const compressed_rows& targets, std::span<const edge_id> ids, ValueAt& value_at) {
    constexpr std::size_t ahead = 16;
    const std::span<const node_number> all = targets.entries;
    for (std::size_t source = 0; source < nodes_.size(); ++source) {
      auto& edges = inside(nodes_[source]).edges_;
      edges.reserve(targets[source].size());
      for (std::size_t i = targets.starts[source]; i < targets.starts[source + 1]; ++i) {
        if (i + (2 * ahead) < all.size()) {
          fetch_to_read(&nodes_[all[i + (2 * ahead)]]);
          fetch_to_write(access::edge_of(nodes_[all[i + ahead]]).target());
        }
        edges.emplace_back(ids[i], nodes_[all[i]], value_at(i));
      }
    }
  }

  /// A search of the objects would find the same components, with a cache miss at each step. No
  /// payload can lead back to a node, so there is nothing else in them.
  void freeze_nodes(const compressed_rows& members, std::span<const std::size_t> internal_edges) {
    if constexpr (checked || holds_edges<N> || holds_edges<E>) {
      const auto freeze_payload = [](const auto& value) { audit(value), freeze_reachable(value); };
      for (const ref<node>& each : nodes_) {
        freeze_payload(each->value());
        for (const auto& edge : each->out_edges()) freeze_payload(edge.value());
      }
    }
    std::vector<header*> objects(nodes_.size());
    for (std::size_t i = 0; i < objects.size(); ++i)
      objects[i] = access::edge_of(nodes_[members.entries[i]]).target();
    for (std::size_t i = 0; i < members.size(); ++i) {
      freezer::freeze_component(std::span(objects).subspan(members.starts[i], members[i].size()),
                                internal_edges[i]);
    }
  }

  collector_pause<moment::dropping> pause_;
  std::vector<ref<node>> nodes_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_TABLE_H_
