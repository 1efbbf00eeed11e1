/// \file
/// `dag`, `dag_builder` and `cycle_error`: a `digraph` that refuses cycles, and keeps an order.

#ifndef FIRN_DAG_H_
#define FIRN_DAG_H_

#include <firn/digraph.h>

namespace firn {

template <detail::element Key, detail::element N = std::monostate,
          detail::element E = std::monostate, std::semiregular Hash = hash<Key>,
          std::semiregular Equal = equal_to<Key>>
class dag_builder;

/// A `digraph` with no cycle. Each version has a topological order, which updates mend as they go.
///
/// Threads: any number may read, copy and derive from one.
template <detail::element Key, detail::element N = std::monostate,
          detail::element E = std::monostate, std::semiregular Hash = hash<Key>,
          std::semiregular Equal = equal_to<Key>>
class dag : public detail::digraph_frozen<dag<Key, N, E, Hash, Equal>,
                                          dag_builder<Key, N, E, Hash, Equal>,
                                          detail::digraph_engine<Key, N, E, Hash, Equal, true>> {
 public:
  using dag::digraph_frozen::digraph_frozen;
  dag() = default;

  /// Shares the storage of `graph`. O(n + m). Throws `cycle_error` if it has a cycle.
  explicit dag(const digraph<Key, N, E, Hash, Equal>& graph)
      : dag(detail::from_engine{}, detail::graph_engine_of<dag>(detail::access::engine_of(graph))) {
  }

  /// The same nodes and edges, without the order. O(1).
  [[nodiscard]] digraph<Key, N, E, Hash, Equal> as_digraph() const {
    return {detail::from_engine{},
            typename detail::graph_engine_of<dag>::unordered(detail::access::engine_of(*this))};
  }
};

/// A mutable `dag`, which is changed in place. `freeze()` gives the immutable one.
///
/// Threads: as a standard container. If its keys or payloads can hold a `ref`, as a mutable object.
template <detail::element Key, detail::element N, detail::element E, std::semiregular Hash,
          std::semiregular Equal>
class dag_builder
    : public detail::digraph_writer<dag_builder<Key, N, E, Hash, Equal>,
                                    dag<Key, N, E, Hash, Equal>,
                                    detail::digraph_engine<Key, N, E, Hash, Equal, true>> {
 public:
  using dag_builder::digraph_writer::digraph_writer;
  dag_builder() = default;
};

template <class... Ts>
inline constexpr detail::shape detail::own_shape<dag<Ts...>> = detail::shape::digraph;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<dag_builder<Ts...>> = detail::shape::digraph;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::dag<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_DAG_H_
