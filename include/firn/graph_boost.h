/// \file
/// Lets Boost.Graph's algorithms run on a firn::graph, in place. Optional: firn.h leaves it out.
///
/// A graph models IncidenceGraph, AdjacencyGraph, VertexListGraph and EdgeListGraph.
///  - A vertex descriptor is the node's `index()`, so `g.nodes()[v]` is its handle. Indices have no
///    gaps, whatever was removed before the freeze.
///  - An edge descriptor points at the `graph::edge`: `e->value()`, `e->id()`.
///  - `vertex_index` is the identity, and `edge_weight` is the edge's payload.

#ifndef FIRN_GRAPH_BOOST_H_
#define FIRN_GRAPH_BOOST_H_

#include <firn/graph.h>

#include <boost/graph/adjacency_iterator.hpp>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <boost/property_map/property_map.hpp>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

namespace firn::detail {

template <class N, class E>
struct boost_edge {
  std::size_t source = 0;
  const graph_edge<N, E>* edge = nullptr;

  const graph_edge<N, E>* operator->() const noexcept { return edge; }
  friend bool operator==(boost_edge, boost_edge) noexcept = default;
};

/// Walks the out-edges of a run of nodes: one node for `out_edges`, all of them for `edges`.
template <class N, class E>
class boost_edge_iterator
    : public boost::iterator_facade<boost_edge_iterator<N, E>, boost_edge<N, E>,
                                    boost::forward_traversal_tag, boost_edge<N, E>> {
 public:
  /// The end of any run.
  boost_edge_iterator() = default;

  explicit boost_edge_iterator(std::span<const frozen<graph_node<N, E>>> nodes) : nodes_(nodes) {
    find_edge();
  }

 private:
  friend boost::iterator_core_access;

  [[nodiscard]] boost_edge<N, E> dereference() const { return {source_, edges_.data()}; }

  [[nodiscard]] bool equal(const boost_edge_iterator& other) const {
    return edges_.empty() ? other.edges_.empty()
                          : !other.edges_.empty() && edges_.data() == other.edges_.data();
  }

  void increment() {
    edges_ = edges_.subspan(1);
    find_edge();
  }

  void find_edge() {
    for (; edges_.empty() && !nodes_.empty(); nodes_ = nodes_.subspan(1)) {
      source_ = nodes_.front()->index();
      edges_ = nodes_.front()->out_edges();
    }
  }

  std::size_t source_ = 0;
  std::span<const graph_edge<N, E>> edges_;          // What is left of the source's edges.
  std::span<const frozen<graph_node<N, E>>> nodes_;  // The nodes after the source.
};

template <class N, class E>
struct boost_weight_map {
  using key_type = boost_edge<N, E>;
  using value_type = E;
  using reference = const E&;
  using category = boost::readable_property_map_tag;

  friend const E& get(boost_weight_map /*map*/, key_type edge) noexcept { return edge->value(); }
};

struct boost_traversal : boost::incidence_graph_tag,
                         boost::adjacency_graph_tag,
                         boost::vertex_list_graph_tag,
                         boost::edge_list_graph_tag {};

}  // namespace firn::detail

template <class N, class E>
struct boost::graph_traits<firn::graph<N, E>> {
  using vertex_descriptor = std::size_t;
  using edge_descriptor = firn::detail::boost_edge<N, E>;

  using directed_category = boost::directed_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  using traversal_category = firn::detail::boost_traversal;

  using vertex_iterator = boost::counting_iterator<std::size_t>;
  using edge_iterator = firn::detail::boost_edge_iterator<N, E>;
  using out_edge_iterator = edge_iterator;
  using adjacency_iterator =
      typename boost::adjacency_iterator_generator<firn::graph<N, E>, vertex_descriptor,
                                                   out_edge_iterator>::type;
  using in_edge_iterator = void;

  using vertices_size_type = std::size_t;
  using edges_size_type = std::size_t;
  using degree_size_type = std::size_t;

  static constexpr vertex_descriptor null_vertex() noexcept {
    return std::numeric_limits<std::size_t>::max();
  }
};

template <class N, class E>
struct boost::property_map<firn::graph<N, E>, boost::vertex_index_t> {
  using type = boost::typed_identity_property_map<std::size_t>;
  using const_type = type;
};

template <class N, class E>
struct boost::property_map<firn::graph<N, E>, boost::edge_weight_t> {
  using type = firn::detail::boost_weight_map<N, E>;
  using const_type = type;
};

template <class N, class E>
struct boost::graph_traits<const firn::graph<N, E>> : graph_traits<firn::graph<N, E>> {};

template <class N, class E, class Property>
struct boost::property_map<const firn::graph<N, E>, Property>
    : property_map<firn::graph<N, E>, Property> {};

// Boost finds these by argument-dependent lookup, and fixes their names.
namespace firn {

template <class N, class E>
std::size_t num_vertices(const graph<N, E>& g) noexcept {
  return g.size();
}

template <class N, class E>
std::size_t num_edges(const graph<N, E>& g) noexcept {
  return g.edge_count();
}

template <class N, class E>
auto vertices(const graph<N, E>& g) {
  using iterator = boost::counting_iterator<std::size_t>;
  return std::pair(iterator(0), iterator(g.size()));
}

template <class N, class E>
auto edges(const graph<N, E>& g) {
  using iterator = detail::boost_edge_iterator<N, E>;
  return std::pair(iterator(g.nodes()), iterator());
}

template <class N, class E>
auto out_edges(std::size_t vertex, const graph<N, E>& g) {
  using iterator = detail::boost_edge_iterator<N, E>;
  return std::pair(iterator(g.nodes().subspan(vertex, 1)), iterator());
}

template <class N, class E>
std::size_t out_degree(std::size_t vertex, const graph<N, E>& g) noexcept {
  return g.nodes()[vertex]->out_edges().size();
}

template <class N, class E>
auto adjacent_vertices(std::size_t vertex, const graph<N, E>& g) {
  using iterator = typename boost::graph_traits<graph<N, E>>::adjacency_iterator;
  const auto [first, last] = firn::out_edges(vertex, g);
  return std::pair(iterator(first, &g), iterator(last, &g));
}

template <class N, class E>
std::size_t source(detail::boost_edge<N, E> edge, const graph<N, E>& /*g*/) noexcept {
  return edge.source;
}

template <class N, class E>
std::size_t target(detail::boost_edge<N, E> edge, const graph<N, E>& /*g*/) noexcept {
  return edge->target()->index();
}

template <class N, class E>
auto get(boost::vertex_index_t /*property*/, const graph<N, E>& /*g*/) noexcept {
  return boost::typed_identity_property_map<std::size_t>();
}

template <class N, class E>
std::size_t get(boost::vertex_index_t /*property*/, const graph<N, E>& /*g*/,
                std::size_t vertex) noexcept {
  return vertex;
}

template <class N, class E>
auto get(boost::edge_weight_t /*property*/, const graph<N, E>& /*g*/) noexcept {
  return detail::boost_weight_map<N, E>();
}

template <class N, class E>
const E& get(boost::edge_weight_t /*property*/, const graph<N, E>& /*g*/,
             detail::boost_edge<N, E> edge) noexcept {
  return edge->value();
}

}  // namespace firn

#endif  // FIRN_GRAPH_BOOST_H_
