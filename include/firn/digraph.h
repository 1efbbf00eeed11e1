/// \file
/// `digraph` and `digraph_builder`: a directed graph whose versions share their storage.

#ifndef FIRN_DIGRAPH_H_
#define FIRN_DIGRAPH_H_

#include <firn/collections/digraph/digraph_frozen.h>
#include <firn/collections/digraph/digraph_writer.h>
#include <firn/errors.h>
#include <firn/functional.h>

#include <variant>

namespace firn {

template <detail::element Key, detail::element N = std::monostate,
          detail::element E = std::monostate, std::semiregular Hash = hash<Key>,
          std::semiregular Equal = equal_to<Key>>
class digraph_builder;

/// A deeply frozen directed graph, which copies in O(1) and updates in O(log n). Each node has a
/// key and a payload `N`. There is at most one edge for each ordered pair of nodes, with a payload
/// `E`. Cycles and self-loops are allowed.
///
/// Threads: any number may read, copy and derive from one.
template <detail::element Key, detail::element N = std::monostate,
          detail::element E = std::monostate, std::semiregular Hash = hash<Key>,
          std::semiregular Equal = equal_to<Key>>
class digraph
    : public detail::digraph_frozen<digraph<Key, N, E, Hash, Equal>,
                                    digraph_builder<Key, N, E, Hash, Equal>,
                                    detail::digraph_engine<Key, N, E, Hash, Equal, false>> {
 public:
  using digraph::digraph_frozen::digraph_frozen;
  digraph() = default;
};

/// A mutable `digraph`, which is changed in place. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its keys or payloads can hold a `ref`, as a mutable object.
template <detail::element Key, detail::element N, detail::element E, std::semiregular Hash,
          std::semiregular Equal>
class digraph_builder
    : public detail::digraph_writer<digraph_builder<Key, N, E, Hash, Equal>,
                                    digraph<Key, N, E, Hash, Equal>,
                                    detail::digraph_engine<Key, N, E, Hash, Equal, false>> {
 public:
  using digraph_builder::digraph_writer::digraph_writer;
  digraph_builder() = default;
};

/// As `before.diff_to(after, report)`, with one function for the nodes and another for the edges.
template <detail::keyed_graph G, detail::node_reporter<G> OnNode, detail::edge_reporter<G> OnEdge>
void diff(const G& before, const G& after, OnNode&& on_node, OnEdge&& on_edge) {
  before.diff_to(after, [&](const auto&... arguments) {
    if constexpr (sizeof...(arguments) == 3) {
      return detail::visit_and_continue(on_node, arguments...);
    } else {
      return detail::visit_and_continue(on_edge, arguments...);
    }
  });
}

template <class... Ts>
inline constexpr detail::shape detail::own_shape<digraph<Ts...>> = detail::shape::digraph;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<digraph_builder<Ts...>> = detail::shape::digraph;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::digraph<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_DIGRAPH_H_
