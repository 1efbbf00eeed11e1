// Searches of a `topology`. None recurses, or writes to anything that threads share.

#ifndef FIRN_COLLECTIONS_DIGRAPH_SEARCHES_H_
#define FIRN_COLLECTIONS_DIGRAPH_SEARCHES_H_

#include <firn/collections/digraph/topology.h>

#include <vector>

namespace firn::detail {

/// `start`, and then all that it leads to, nearest first.
[[nodiscard]] std::vector<node_number> reached_from(const topology& graph, node_number start,
                                                    direction way);

/// A path with the fewest edges, both ends included. Empty if there is none.
[[nodiscard]] std::vector<node_number> shortest_path(const topology& graph, node_number from,
                                                     node_number to);

/// A row for each strongly connected component. No edge leads to an earlier one.
[[nodiscard]] compressed_rows strong_components(const topology& graph);

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_SEARCHES_H_
