// What differs between two graphs, by key.
//
// Related versions give a key the same number, so what they share cannot differ. That leaves the
// unshared slots and edges, and the edges of any number that stands for another key in each. Those
// are then looked up by key, so the answer is right for unrelated graphs too.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_DIFF_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_DIFF_H_

#include <firn/collections/digraph/digraph_engine.h>

#include <algorithm>
#include <memory>
#include <vector>

namespace firn::detail {

/// Calls `on_node(key, a, b)` and then `on_edge(from, to, a, b)` with pointers to the payloads on
/// each side, null where there is none. Both may be there, and equal. Stops at a `false`.
template <keyed_graph_engine Engine, class OnNode, class OnEdge>
bool for_each_unshared_part(const Engine& a, const Engine& b, OnNode on_node, OnEdge on_edge) {
  std::vector<node_number> numbers;
  a.slots().for_each_gap(b.slots(), [&](index_range x, index_range y) {
    for (std::size_t i = x.first; i < std::max(x.last, y.last); ++i)
      numbers.push_back(static_cast<node_number>(i));
    return true;
  });
  std::vector<number_pair> edges = a.edges().unshared_edges(b.edges());
  a.for_each_unshared_payload(b, [&](number_pair edge) { edges.push_back(edge); });

  // What both have is reported from the side of `a`.
  const auto visit_node = [&](const Engine& here, const Engine& there, node_number node) {
    if (node >= here.edges().limit() || !here.slots().at(node)) return true;
    const node_number twin = there.find(here.key(node));
    if (twin != node) {
      here.edges().for_each_in_row(direction::out, node,
                                   [&](node_number to) { edges.push_back(pair_of(node, to)); });
      here.edges().for_each_in_row(direction::in, node,
                                   [&](node_number from) { edges.push_back(pair_of(from, node)); });
    }
    const auto* ours = std::addressof(here.value(node));
    const auto* theirs = twin != no_node ? std::addressof(there.value(twin)) : nullptr;
    if (&here == &a) return on_node(a.key(node), ours, theirs);
    return theirs != nullptr || on_node(b.key(node), theirs, ours);
  };
  const auto visit_edge = [&](const Engine& here, const Engine& there, number_pair edge) {
    if (!here.edges().has_edge(first_of(edge), second_of(edge))) return true;
    const auto& from = here.key(first_of(edge));
    const auto& to = here.key(second_of(edge));
    const std::optional<number_pair> twin = there.find_edge(from, to);
    const auto* ours = std::addressof(here.value(edge));
    const auto* theirs = twin ? std::addressof(there.value(*twin)) : nullptr;
    if (&here == &a) return on_edge(from, to, ours, theirs);
    return theirs != nullptr || on_edge(from, to, theirs, ours);
  };

  for (const node_number node : numbers) {
    if (!visit_node(a, b, node) || !visit_node(b, a, node)) return false;
  }
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return std::ranges::all_of(
      edges, [&](number_pair edge) { return visit_edge(a, b, edge) && visit_edge(b, a, edge); });
}

/// Whether both have the same keys and edges, and `same` holds for their payloads.
template <keyed_graph_engine Engine, class Same>
bool graphs_match(const Engine& a, const Engine& b, Same same) {
  const auto agree = [&](const auto* x, const auto* y) {
    return x != nullptr && y != nullptr && (x == y || same(*x, *y));
  };
  return a.edges().size() == b.edges().size() && a.edges().edge_count() == b.edges().edge_count() &&
         for_each_unshared_part(
             a, b, [&](const auto& /*key*/, auto* x, auto* y) { return agree(x, y); },
             [&](const auto& /*from*/, const auto& /*to*/, auto* x, auto* y) {
               return agree(x, y);
             });
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_DIFF_H_
