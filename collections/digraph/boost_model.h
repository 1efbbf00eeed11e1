// How Boost.Graph sees a `digraph` or a `dag`. See ../graph/boost_model.h.

#ifndef FIRN_COLLECTIONS_DIGRAPH_BOOST_MODEL_H_
#define FIRN_COLLECTIONS_DIGRAPH_BOOST_MODEL_H_

#include <firn/collections/digraph/digraph_reader.h>
#include <firn/collections/graph/boost_model.h>

#include <cstddef>

namespace firn::detail {

template <keyed_graph G>
struct boost_model<G> {
  using engine = graph_engine_of<G>;
  using weight = typename G::edge_value_type;

  static constexpr bool has_parallel_edges = false;

  struct edge {
    std::size_t source = 0;
    number_pair ends{};
    const engine* all = nullptr;

    const edge* operator->() const noexcept { return this; }
    [[nodiscard]] const weight& value() const noexcept { return all->value(ends); }
    friend bool operator==(const edge& a, const edge& b) noexcept { return a.ends == b.ends; }
  };

  static edge edge_at(const engine* all, number_pair ends) noexcept {
    return {all->edges().index_of(first_of(ends)), ends, all};
  }

  template <direction Way>
  struct neighbour_cursor {
    const engine* all = nullptr;
    node_number node = 0;
    row_cursor rest;

    [[nodiscard]] std::size_t left() const noexcept { return rest.size(); }
    [[nodiscard]] edge get() const noexcept {
      return edge_at(
          all, Way == direction::out ? pair_of(node, rest.front()) : pair_of(rest.front(), node));
    }
    void next() noexcept { rest.pop_front(); }
  };
  using out_cursor = neighbour_cursor<direction::out>;
  using in_cursor = neighbour_cursor<direction::in>;

  struct edge_cursor : detail::edge_cursor {
    const engine* all = nullptr;

    [[nodiscard]] edge get() const noexcept { return edge_at(all, detail::edge_cursor::get()); }
  };

  static edge_cursor edges(const G& g) noexcept {
    return {detail::edge_cursor(access::engine_of(g).edges()), &access::engine_of(g)};
  }
  static out_cursor out(const G& g, std::size_t vertex) noexcept {
    return row<direction::out>(g, vertex);
  }
  static in_cursor in(const G& g, std::size_t vertex) noexcept {
    return row<direction::in>(g, vertex);
  }
  static std::size_t target(const edge& each) noexcept {
    return each.all->edges().index_of(second_of(each.ends));
  }

 private:
  template <direction Way>
  static neighbour_cursor<Way> row(const G& g, std::size_t vertex) noexcept {
    const engine& all = access::engine_of(g);
    const node_number node = all.edges().node_at(vertex);
    return {&all, node, all.edges().row(Way, node)};
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_BOOST_MODEL_H_
