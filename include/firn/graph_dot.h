/// \file
/// Writes a `graph`, a `digraph` or a `dag` in Graphviz's DOT language.

#ifndef FIRN_GRAPH_DOT_H_
#define FIRN_GRAPH_DOT_H_

#include <firn/digraph.h>
#include <firn/graph.h>
#include <firn/src/text/dot.h>

#include <concepts>
#include <cstddef>
#include <functional>
#include <ostream>
#include <sstream>
#include <string>
#include <type_traits>

namespace firn {
namespace detail {

/// A function that turns a `T` into something to print, or into an empty type for no label.
template <class F, class T>
concept labels =
    std::invocable<F&, const T&> &&
    printable_or_empty_payload<std::remove_cvref_t<std::invoke_result_t<F&, const T&>>>;

template <printable_or_empty_payload T>
std::string dot_label([[maybe_unused]] const T& label) {
  std::ostringstream text;
  if constexpr (printable_payload<T>) text << label;
  return dot_quote(text.view());
}

template <class T, labels<T> Label>
void write_dot_edge(std::ostream& out, std::size_t from, std::size_t to, const T& value,
                    Label& label_of) {
  // Numbers go through to_string, so that the stream's locale and flags cannot change them.
  out << "  " << std::to_string(from) << " -> " << std::to_string(to);
  const std::string label = dot_label(std::invoke(label_of, value));
  if (label != R"("")") out << " [label=" << label << ']';
  out << ";\n";
}

}  // namespace detail

/// Writes `g` as a digraph with one cluster for each component, in topological order. O(n + m).
///
/// A label is the payload as `<<` prints it, escaped; an empty type gives none. Pass a function or
/// a member pointer to print something else in the payload's place. Check `out` for errors.
template <class N, class E, detail::labels<N> NodeLabel = std::identity,
          detail::labels<E> EdgeLabel = std::identity>
void write_dot(std::ostream& out, const graph<N, E>& g, NodeLabel node_label = {},
               EdgeLabel edge_label = {}) {
  out << "digraph {\n";
  std::size_t cluster = 0;
  for (const auto component : g.components()) {
    out << "  subgraph cluster_" << std::to_string(cluster++) << " {\n";
    for (const auto& node : component) {
      out << "    " << std::to_string(node->index())
          << " [label=" << detail::dot_label(std::invoke(node_label, node->value())) << "];\n";
    }
    out << "  }\n";
  }
  for (const auto& node : g) {
    for (const auto& edge : node->out_edges()) {
      detail::write_dot_edge(out, node->index(), edge.target()->index(), edge.value(), edge_label);
    }
  }
  out << "}\n";
}

/// The same for a `digraph` or a `dag`. A node's label comes from its key, and only a component of
/// several nodes is a cluster.
template <detail::keyed_graph G, detail::labels<typename G::key_type> NodeLabel = std::identity,
          detail::labels<typename G::edge_value_type> EdgeLabel = std::identity>
void write_dot(std::ostream& out, const G& g, NodeLabel node_label = {},
               EdgeLabel edge_label = {}) {
  const auto& all = detail::access::engine_of(g);
  const detail::topology& shape = all.edges();
  const detail::compressed_rows components = strong_components(shape);
  out << "digraph {\n";
  for (std::size_t i = 0; i < components.size(); ++i) {
    const bool is_cluster = components[i].size() > 1;
    if (is_cluster) out << "  subgraph cluster_" << std::to_string(i) << " {\n";
    for (const detail::node_number node : components[i]) {
      out << (is_cluster ? "    " : "  ") << std::to_string(shape.index_of(node))
          << " [label=" << detail::dot_label(std::invoke(node_label, all.key(node))) << "];\n";
    }
    if (is_cluster) out << "  }\n";
  }
  for (detail::edge_cursor at(shape); at.left() != 0; at.next()) {
    detail::write_dot_edge(out, shape.index_of(first_of(at.get())),
                           shape.index_of(second_of(at.get())), all.value(at.get()), edge_label);
  }
  out << "}\n";
}

}  // namespace firn

#endif  // FIRN_GRAPH_DOT_H_
