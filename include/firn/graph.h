/// \file
/// firn::graph: a frozen directed graph, cycles included.

#ifndef FIRN_GRAPH_H_
#define FIRN_GRAPH_H_

#include <firn/collections/graph/node.h>
#include <firn/collections/graph/store.h>
#include <firn/collections/graph/table.h>
#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/same.h>
#include <firn/fields.h>
#include <firn/frozen.h>
#include <firn/graph_id.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <ostream>
#include <ranges>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace firn {
namespace detail {

template <class T>
concept printable_payload = requires(std::ostream& out, const T& value) { out << value; };

/// An edge payload that can be printed, or has nothing to print.
template <class T>
concept printable_or_empty_payload = printable_payload<T> || std::is_empty_v<T>;

template <class T, std::size_t Size>
concept tuple_of_size = std::tuple_size<T>::value == Size;

template <class R>
concept range_of_edges =
    std::ranges::input_range<R> && (tuple_of_size<std::ranges::range_value_t<R>, 2> ||
                                    tuple_of_size<std::ranges::range_value_t<R>, 3>);

/// Of 32 bits, since the distance between two larger numbers would not be a `std::ptrdiff_t`.
inline auto numbers_between(std::size_t first, std::size_t last) noexcept {
  const auto all =
      std::views::iota(static_cast<node_number>(first), static_cast<node_number>(last));
  return std::ranges::subrange(all.begin(), all.end());  // Whose `size()` is a `std::size_t`.
}

}  // namespace detail

template <detail::graph_payload N, detail::graph_payload E = std::monostate>
class graph_builder;

/// A deeply frozen directed graph, with a payload `N` on each node and `E` on each edge. Make one
/// with `graph_builder`. It is a range of handles to its nodes, and copies in O(1).
///
/// A node handle may outlive the graph, and then keeps alive exactly what that node reaches.
/// References, spans and views are valid as long as this graph or a copy of it lives. A member that
/// takes an id throws `std::out_of_range` if the graph has no such node. Costs are for n nodes and
/// m edges.
///
/// Threads: any thread may copy and read a graph, its nodes and its edges.
template <detail::graph_payload N, detail::graph_payload E = std::monostate>
class graph {
 public:
  /// Has `id()`, `index()`, `value()`, `out_edges()` and `reachable()`.
  using node = detail::graph_node<N, E>;
  /// Has `id()`, `value()` and `target()`.
  using edge = detail::graph_edge<N, E>;
  /// Has `id()`, `value()` and `source()`.
  using in_edge = detail::graph_in_edge<N, E>;

  using value_type = frozen<node>;
  using size_type = std::size_t;
  using const_iterator = typename std::span<const frozen<node>>::iterator;
  using iterator = const_iterator;

  /// An empty graph. Allocates nothing.
  constexpr graph() noexcept = default;

  /// Makes a node for each of `values`. Each of `edges` is a pair of positions in `values`, or a
  /// tuple of two positions and a payload. Throws `std::out_of_range` for a bad position.
  template <std::ranges::input_range Values = std::initializer_list<N>,
            detail::range_of_edges Edges = std::initializer_list<std::pair<size_type, size_type>>>
    requires std::constructible_from<N, std::ranges::range_reference_t<Values>>
  graph(Values&& values, Edges&& edges) {
    graph_builder<N, E> builder;
    std::vector<node_id> ids;
    for (auto&& value : values) {
      ids.push_back(builder.add_node(static_cast<N>(std::forward<decltype(value)>(value))));
    }
    const auto add_edge = [&](std::integral auto from, std::integral auto to, auto&&... value) {
      builder.add_edge(ids.at(static_cast<size_type>(from)), ids.at(static_cast<size_type>(to)),
                       static_cast<E>(std::forward<decltype(value)>(value))...);
    };
    for (auto&& each : edges) std::apply(add_edge, std::forward<decltype(each)>(each));
    *this = std::move(builder).freeze();
  }

  template <std::ranges::input_range Values = std::initializer_list<N>>
    requires std::constructible_from<N, std::ranges::range_reference_t<Values>> &&
             (!std::same_as<E, std::monostate>)
  graph(Values&& values, std::initializer_list<std::tuple<size_type, size_type, E>> edges)
      : graph(std::forward<Values>(values), std::span(edges)) {}

  /// The number of nodes.
  [[nodiscard]] size_type size() const noexcept { return nodes().size(); }
  [[nodiscard]] size_type edge_count() const noexcept {
    return table_ ? table_->index.in_places.size() : 0;
  }
  [[nodiscard]] bool empty() const noexcept { return !table_; }

  /// The nodes, in the order they were added.
  [[nodiscard]] std::span<const frozen<node>> nodes() const noexcept { return part(&table::nodes); }
  [[nodiscard]] const_iterator begin() const noexcept { return nodes().begin(); }
  [[nodiscard]] const_iterator end() const noexcept { return nodes().end(); }

  /// O(log n).
  [[nodiscard]] bool contains(node_id id) const noexcept {
    return std::ranges::binary_search(part(&table::ids), id);
  }

  /// The handle of a node. O(log n).
  [[nodiscard]] const frozen<node>& at(node_id id) const { return nodes()[index_of(id)]; }

  /// The edges that enter a node, as a random-access view of `in_edge`, in the order of their
  /// sources. They belong to the graph, so a node's handle keeps none of them. O(log n).
  [[nodiscard]] std::ranges::random_access_range auto in_edges(node_id id) const {
    const size_type target = index_of(id);
    const auto edge_at = [all = table_.get()](size_type i) {
      return in_edge(all->nodes[all->index.in.entries[i]], all->index.in_places[i]);
    };
    const std::vector<size_type>& starts = table_->index.in.starts;
    return std::views::transform(detail::numbers_between(starts[target], starts[target + 1]),
                                 edge_at);
  }

  /// The strongly connected components, as a random-access view of spans of nodes. They are in
  /// topological order: no edge leads to an earlier one. Members are in the order of `nodes()`.
  /// Equal graphs give the same order. O(1).
  [[nodiscard]] std::ranges::random_access_range auto components() const noexcept {
    const auto members_of = [all = table_.get()](size_type component) {
      const detail::compressed_rows& rows = all->index.members;
      return std::span(all->members).subspan(rows.starts[component], rows[component].size());
    };
    const size_type count = table_ ? table_->index.members.size() : 0;
    return std::views::transform(detail::numbers_between(0, count), members_of);
  }

  /// The position in `components()` of the one that holds a node. O(log n).
  [[nodiscard]] size_type component_of(node_id id) const {
    const size_type index = index_of(id);
    return table_->index.component_of[index];
  }

  /// Whether a path leads from one node to another. Every node reaches itself. O(log n) within a
  /// component or against the topological order; otherwise it searches the components in between.
  [[nodiscard]] bool reaches(node_id from, node_id to) const {
    const node& start = *at(from);
    const size_type goal = component_of(to);
    const auto component = [this](const node& each) -> size_type {
      return table_->index.component_of[each.index()];
    };
    if (component(start) >= goal) return component(start) == goal;

    bool found = false;
    detail::search_from(start, [&](const node& each) {
      found = component(each) == goal;
      if (found) return detail::search_step::stop;
      return component(each) < goal ? detail::search_step::enter : detail::search_step::skip;
    });
    return found;
  }

  /// Returns a builder with the same ids and copies of the payloads. O(n + m log m).
  [[nodiscard]] graph_builder<N, E> thaw() const
    requires std::copy_constructible<N> && std::copy_constructible<E>
  {
    graph_builder<N, E> builder;
    if (table_) builder.store_ = detail::thaw_table(*table_);
    return builder;
  }

  /// Whether both have the same storage, and so are equal. O(1).
  [[nodiscard]] bool identical_to(const graph& other) const noexcept {
    return table_ == other.table_;
  }

  /// Graphs are equal if, position by position, their nodes have equal payloads, and their
  /// out-edges have equal payloads and lead to the same positions. Ids play no part. O(n + m).
  friend bool operator==(const graph& a, const graph& b) {
    const auto same_edge = [](const edge& x, const edge& y) {
      return x.target()->index() == y.target()->index() && detail::equals(x.value(), y.value());
    };
    const auto same_node = [&](const frozen<node>& x, const frozen<node>& y) {
      return detail::equals(x->value(), y->value()) &&
             std::ranges::equal(x->out_edges(), y->out_edges(), same_edge);
    };
    return a.table_ == b.table_ || std::ranges::equal(a.nodes(), b.nodes(), same_node);
  }

  template <std::movable H>
  friend H AbslHashValue(H state, const graph& g) {
    for (const frozen<node>& each : g) {
      state = H::combine(std::move(state), each->value(), each->out_edges().size());
      for (const edge& out : each->out_edges()) {
        state = H::combine(std::move(state), out.target()->index(), out.value());
      }
    }
    return H::combine(std::move(state), g.size());
  }

 private:
  friend graph_builder<N, E>;

  using table = detail::graph_table<N, E>;

  explicit graph(frozen<table> contents) noexcept : table_(std::move(contents)) {}

  template <class T>
  [[nodiscard]] std::span<const T> part(std::vector<T> table::* member) const noexcept {
    if (!table_) return {};
    return (*table_).*member;
  }

  [[nodiscard]] size_type index_of(node_id id) const {
    const std::span<const node_id> ids = part(&table::ids);
    size_type index = ids.empty() ? 0 : serial_of(id) - serial_of(ids.front());
    if (index < ids.size() && ids[index] == id) return index;
    index = static_cast<size_type>(std::ranges::lower_bound(ids, id) - ids.begin());
    if (index == ids.size() || ids[index] != id) detail::throw_unknown(id);
    return index;
  }

  frozen<table> table_;  // Null when the graph is empty.

  FIRN_DETAIL_FIELDS(table_);
};

/// Prints each node as `index: payload -> [targets]`, with an edge's payload after its target:
/// `{0: Oslo -> [1 (463)], 1: Bergen -> []}`.
template <detail::printable_payload N, detail::printable_or_empty_payload E>
std::ostream& operator<<(std::ostream& out, const graph<N, E>& g) {
  out << '{';
  for (const auto& node : g) {
    out << (node->index() == 0 ? "" : ", ") << node->index() << ": " << node->value() << " -> [";
    const char* separator = "";
    for (const auto& edge : node->out_edges()) {
      out << std::exchange(separator, ", ") << edge.target()->index();
      if constexpr (detail::printable_payload<E>) out << " (" << edge.value() << ')';
    }
    out << ']';
  }
  return out << '}';
}

template <class N, class E>
inline constexpr detail::shape detail::own_shape<graph<N, E>> = detail::shape::sealed;

}  // namespace firn

template <class N, class E>
struct std::hash<firn::graph<N, E>> : firn::detail::hash_by_abseil {};

#include <firn/graph_builder.h>  // Each type makes the other.

#endif  // FIRN_GRAPH_H_
