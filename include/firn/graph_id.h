/// \file
/// The names of the nodes and edges of a `graph`. <firn/graph.h> includes it.

#ifndef FIRN_GRAPH_ID_H_
#define FIRN_GRAPH_ID_H_

#include <firn/collections/graph/id.h>

namespace firn {

/// Names a node in the builder that added it, and in every copy, graph and builder derived from
/// that one. No other node in the process ever has the same id. Ids compare, hash and print.
using node_id = detail::graph_id<detail::node_tag>;

/// Names an edge, as `node_id` names a node.
using edge_id = detail::graph_id<detail::edge_tag>;

}  // namespace firn

#endif  // FIRN_GRAPH_ID_H_
