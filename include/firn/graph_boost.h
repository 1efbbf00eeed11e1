/// \file
/// Lets Boost.Graph's algorithms run on a `graph`, a `digraph` or a `dag`, in place. Optional:
/// firn.h leaves it out.
///
/// Each models BidirectionalGraph, AdjacencyGraph, VertexListGraph and EdgeListGraph.
///  - A vertex descriptor is the node's position, from 0 without gaps. In a `graph` that is its
///    `index()`, so `g.nodes()[v]` is its handle. The others have `g.index_of(key)` and `g.nth(v)`.
///  - An edge descriptor has `e->value()`. In a `graph` it points at the `graph::edge`.
///  - `vertex_index` is the identity, and `edge_weight` is the edge's payload.

#ifndef FIRN_GRAPH_BOOST_H_
#define FIRN_GRAPH_BOOST_H_

#include <firn/collections/digraph/boost_model.h>
#include <firn/collections/graph/boost_model.h>
#include <firn/dag.h>
#include <firn/digraph.h>
#include <firn/graph.h>

#include <boost/graph/adjacency_iterator.hpp>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <boost/property_map/property_map.hpp>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>

namespace firn::detail {

template <class N, class E>
struct boost_model<graph<N, E>> : graph_boost_model<N, E> {};

template <class G>
concept boost_graph = is_instance<G, graph> || is_instance<G, digraph> || is_instance<G, dag>;

template <class... Args>
graph<Args...> graph_base(const graph<Args...>*);
template <class... Args>
digraph<Args...> graph_base(const digraph<Args...>*);
template <class... Args>
dag<Args...> graph_base(const dag<Args...>*);

/// Which of the three `G` is, or derives from.
template <class G>
using graph_base_of = decltype(detail::graph_base(static_cast<const G*>(nullptr)));

template <class G>
concept some_graph = requires { typename graph_base_of<G>; };

/// A derived class may have hidden the members that we need.
template <some_graph G>
const graph_base_of<G>& as_base(const G& g) noexcept {
  return static_cast<const graph_base_of<G>&>(g);
}

template <some_graph G>
using boost_model_of = boost_model<graph_base_of<G>>;

template <some_graph G>
using boost_edge_of = typename boost_model_of<G>::edge;

template <class Cursor, class Edge = decltype(std::declval<Cursor>().get())>
class boost_edge_iterator : public boost::iterator_facade<boost_edge_iterator<Cursor>, Edge,
                                                          boost::forward_traversal_tag, Edge> {
 public:
  /// The end of any range.
  boost_edge_iterator() = default;
  explicit boost_edge_iterator(Cursor cursor) noexcept : cursor_(std::move(cursor)) {}

 private:
  friend boost::iterator_core_access;

  [[nodiscard]] Edge dereference() const noexcept { return cursor_.get(); }
  [[nodiscard]] bool equal(const boost_edge_iterator& other) const noexcept {
    return cursor_.left() == other.cursor_.left();
  }
  void increment() noexcept { cursor_.next(); }

  Cursor cursor_;
};

template <class Cursor>
auto boost_range(Cursor cursor) noexcept {
  return std::pair(boost_edge_iterator<Cursor>(std::move(cursor)), boost_edge_iterator<Cursor>());
}

template <boost_graph G>
struct boost_weight_map {
  using key_type = boost_edge_of<G>;
  using value_type = typename boost_model<G>::weight;
  using reference = const value_type&;
  using category = boost::readable_property_map_tag;

  friend reference get(boost_weight_map /*map*/, key_type edge) noexcept { return edge->value(); }
};

struct boost_traversal : boost::bidirectional_graph_tag,
                         boost::adjacency_graph_tag,
                         boost::vertex_list_graph_tag,
                         boost::edge_list_graph_tag {};

template <boost_graph G>
struct boost_traits {
  using vertex_descriptor = std::size_t;
  using edge_descriptor = boost_edge_of<G>;

  using directed_category = boost::bidirectional_tag;
  using edge_parallel_category =
      std::conditional_t<boost_model<G>::has_parallel_edges, boost::allow_parallel_edge_tag,
                         boost::disallow_parallel_edge_tag>;
  using traversal_category = boost_traversal;

  using vertex_iterator = boost::counting_iterator<std::size_t>;
  using edge_iterator = boost_edge_iterator<typename boost_model<G>::edge_cursor>;
  using out_edge_iterator = boost_edge_iterator<typename boost_model<G>::out_cursor>;
  using in_edge_iterator = boost_edge_iterator<typename boost_model<G>::in_cursor>;
  using adjacency_iterator =
      typename boost::adjacency_iterator_generator<G, vertex_descriptor, out_edge_iterator>::type;

  using vertices_size_type = std::size_t;
  using edges_size_type = std::size_t;
  using degree_size_type = std::size_t;

  static constexpr vertex_descriptor null_vertex() noexcept {
    return std::numeric_limits<std::size_t>::max();
  }
};

template <class G>
concept any_boost_graph = boost_graph<std::remove_const_t<G>>;

}  // namespace firn::detail

template <firn::detail::any_boost_graph G>
struct boost::graph_traits<G> : firn::detail::boost_traits<std::remove_const_t<G>> {};

template <firn::detail::any_boost_graph G>
struct boost::property_map<G, boost::vertex_index_t> {
  using type = boost::typed_identity_property_map<std::size_t>;
  using const_type = type;
};

template <firn::detail::any_boost_graph G>
struct boost::property_map<G, boost::edge_weight_t> {
  using type = firn::detail::boost_weight_map<std::remove_const_t<G>>;
  using const_type = type;
};

// Boost finds these by argument-dependent lookup, and fixes their names. `N` and `E` let a caller
// name the function for a `graph`, as in `num_vertices<N, E>`.
namespace firn {

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t num_vertices(const G& g) noexcept {
  return detail::as_base(g).size();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t num_edges(const G& g) noexcept {
  return detail::as_base(g).edge_count();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto vertices(const G& g) {
  using iterator = boost::counting_iterator<std::size_t>;
  return std::pair(iterator(0), iterator(detail::as_base(g).size()));
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto edges(const G& g) {
  return detail::boost_range(detail::boost_model_of<G>::edges(detail::as_base(g)));
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto out_edges(std::size_t vertex, const G& g) {
  return detail::boost_range(detail::boost_model_of<G>::out(detail::as_base(g), vertex));
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto in_edges(std::size_t vertex, const G& g) {
  return detail::boost_range(detail::boost_model_of<G>::in(detail::as_base(g), vertex));
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t out_degree(std::size_t vertex, const G& g) noexcept {
  return detail::boost_model_of<G>::out(detail::as_base(g), vertex).left();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t in_degree(std::size_t vertex, const G& g) noexcept {
  return detail::boost_model_of<G>::in(detail::as_base(g), vertex).left();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t degree(std::size_t vertex, const G& g) noexcept {
  return firn::in_degree(vertex, g) + firn::out_degree(vertex, g);
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto adjacent_vertices(std::size_t vertex, const G& g) {
  using iterator = typename boost::graph_traits<detail::graph_base_of<G>>::adjacency_iterator;
  const auto [first, last] = firn::out_edges(vertex, g);
  return std::pair(iterator(first, &detail::as_base(g)), iterator(last, &detail::as_base(g)));
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t source(detail::boost_edge_of<G> edge, const G& /*g*/) noexcept {
  return edge.source;
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t target(detail::boost_edge_of<G> edge, const G& /*g*/) noexcept {
  return detail::boost_model_of<G>::target(edge);
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto get(boost::vertex_index_t /*property*/, const G& /*g*/) noexcept {
  return boost::typed_identity_property_map<std::size_t>();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
std::size_t get(boost::vertex_index_t /*property*/, const G& /*g*/, std::size_t vertex) noexcept {
  return vertex;
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
auto get(boost::edge_weight_t /*property*/, const G& /*g*/) noexcept {
  return detail::boost_weight_map<detail::graph_base_of<G>>();
}

template <class N = void, class E = void, detail::some_graph G = graph<N, E>>
const auto& get(boost::edge_weight_t /*property*/, const G& /*g*/,
                detail::boost_edge_of<G> edge) noexcept {
  return edge->value();
}

}  // namespace firn

#endif  // FIRN_GRAPH_BOOST_H_
