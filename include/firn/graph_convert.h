/// \file
/// Conversions between `graph` and `digraph` or `dag`. Each is linear in the nodes and edges.

#ifndef FIRN_GRAPH_CONVERT_H_
#define FIRN_GRAPH_CONVERT_H_

#include <firn/digraph.h>
#include <firn/graph.h>

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace firn {
namespace detail {

template <class F, class Node>
using made_from = std::remove_cvref_t<std::invoke_result_t<F&, const Node&>>;

}  // namespace detail

/// The same nodes, in the same order, and the same edges. A node's payload is its key; or, if it
/// had a payload, a pair of the two.
template <detail::keyed_graph G>
[[nodiscard]] auto to_graph(const G& source) {
  using key = typename G::key_type;
  constexpr bool has_values = !std::same_as<typename G::node_value_type, std::monostate>;
  using payload = std::conditional_t<has_values, std::pair<key, typename G::node_value_type>, key>;

  const auto& all = detail::access::engine_of(source);
  graph_builder<payload, typename G::edge_value_type> builder;
  std::vector<node_id> ids(all.edges().limit());
  for (const detail::node_number node : all.edges().nodes()) {
    if constexpr (has_values) {
      ids[node] = builder.add_node({all.key(node), all.value(node)});
    } else {
      ids[node] = builder.add_node(all.key(node));
    }
  }
  for (detail::edge_cursor at(all.edges()); at.left() != 0; at.next())
    builder.add_edge(ids[first_of(at.get())], ids[second_of(at.get())], all.value(at.get()));
  return std::move(builder).freeze();
}

/// The same nodes, in the same order, and the same edges. `key_of(node)` gives each `graph::node`
/// its key, and `value_of(node)` its payload.
///
/// Parallel edges become one. Throws `std::invalid_argument` if that would lose a payload, or if
/// two nodes have one key.
template <class N, class E, std::invocable<const typename graph<N, E>::node&> KeyOf,
          std::invocable<const typename graph<N, E>::node&> ValueOf>
[[nodiscard]] auto to_digraph(const graph<N, E>& source, KeyOf key_of, ValueOf value_of) {
  using node = typename graph<N, E>::node;
  using result = digraph<detail::made_from<KeyOf, node>, detail::made_from<ValueOf, node>, E>;
  detail::digraph_loader<detail::graph_engine_of<result>, false> all;
  for (const frozen<node>& each : source) {
    auto&& key = std::invoke(key_of, *each);
    if (all.find(key) != detail::no_node) {
      detail::throw_invalid_argument(
          "firn: to_digraph() got two nodes with one key. Pass a function that tells them apart, "
          "such as &graph::node::id");
    }
    all.add_node(std::forward<decltype(key)>(key), std::invoke(value_of, *each));
  }
  for (const frozen<node>& each : source) {
    const auto from = static_cast<detail::node_number>(each->index());
    for (const auto& edge : each->out_edges()) {
      const auto ends =
          detail::pair_of(from, static_cast<detail::node_number>(edge.target()->index()));
      const E* earlier = all.get(ends);
      if (earlier != nullptr && !detail::same<detail::evidence::equality>(*earlier, edge.value())) {
        detail::throw_invalid_argument(
            "firn: to_digraph() got parallel edges with different payloads. Merge them first");
      }
      all.add_edge(ends, edge.value());
    }
  }
  return result(detail::from_engine{}, std::move(all).finish());
}

/// The same, and each node keeps its payload.
template <class N, class E, std::invocable<const typename graph<N, E>::node&> KeyOf>
[[nodiscard]] auto to_digraph(const graph<N, E>& source, KeyOf key_of) {
  return to_digraph(source, std::move(key_of), &graph<N, E>::node::value);
}

/// The same, and each node's payload becomes its key.
template <class N, class E>
[[nodiscard]] digraph<N, std::monostate, E> to_digraph(const graph<N, E>& source) {
  return to_digraph(source, &graph<N, E>::node::value,
                    [](const auto& /*node*/) { return std::monostate(); });
}

}  // namespace firn

#endif  // FIRN_GRAPH_CONVERT_H_
