// What a frozen graph knows about its nodes by their positions alone.
//
// Invariants:
//  1. No edge leads to a component with a lower number.
//  2. The numbering depends on the graph's value alone: never on an address, a hash or an id.

#ifndef FIRN_COLLECTIONS_GRAPH_INDEX_H_
#define FIRN_COLLECTIONS_GRAPH_INDEX_H_

#include <firn/gc/cycles/components.h>

#include <vector>

namespace firn::detail {

struct graph_index {
  graph_index() = default;

  /// `out` has the targets of each node's edges.
  explicit graph_index(const compressed_rows& out);

  /// For each component, the edges that stay inside it.
  [[nodiscard]] std::vector<std::size_t> internal_edges(const compressed_rows& out) const;

  std::vector<node_number> component_of;
  compressed_rows members;             // Of each component, in order.
  compressed_rows in;                  // The sources of the edges into each node, in order.
  std::vector<node_number> in_places;  // For each of those, its position among its source's edges.
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_INDEX_H_
