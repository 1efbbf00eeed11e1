// The read interface of `digraph`, `dag` and their builders.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_READER_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_READER_H_

#include <firn/collections/digraph/digraph_diff.h>
#include <firn/collections/digraph/digraph_loader.h>
#include <firn/collections/digraph/digraph_views.h>
#include <firn/collections/keyed/keyed_reader.h>
#include <firn/collections/nodes/same.h>

#include <concepts>
#include <cstddef>
#include <functional>
#include <ostream>
#include <ranges>
#include <tuple>
#include <vector>

namespace firn::detail {

template <class T, std::size_t Index, class Wanted>
concept converts_at = source_of<const std::tuple_element_t<Index, T>&, Wanted>;

/// A payload may be left out on either side.
template <class T, class Key, class E>
concept edge_tuple =
    converts_at<T, 0, Key> && converts_at<T, 1, Key> &&
    (std::tuple_size<T>::value == 2 ||
     (std::tuple_size<T>::value == 3 && (std::same_as<E, std::monostate> || converts_at<T, 2, E>)));

/// Of pairs of keys, or of tuples with a payload as well; or the `edges()` of a graph.
template <class R, class Key, class E, class T = std::ranges::range_value_t<R>>
concept edge_list =
    std::ranges::input_range<R> &&
    (edge_tuple<T, Key, E> ||
     (is_instance<T, digraph_edge> &&
      edge_tuple<std::tuple<decltype(T::from), decltype(T::to), decltype(T::value)>, Key, E>));

template <class F, class Key, class E>
concept neighbour_visitor =
    std::invocable<F&, const Key&> || std::invocable<F&, const Key&, const E&>;

/// A range of its keys. They are in the order in which they were added, except that a new node
/// takes the place of a removed one; neighbours are in that order too.
///
/// A member that takes a key takes any type of key if the hasher and equality are transparent. It
/// throws `std::out_of_range` for one that is not there, unless it asks just that. Costs are for n
/// nodes and m edges; a look-up is O(log n), with a large base.
template <keyed_graph_engine Engine>
class digraph_reader {
 public:
  using key_type = typename Engine::key_type;
  using value_type = key_type;
  using node_value_type = typename Engine::node_value;
  using edge_value_type = typename Engine::edge_value;
  using size_type = std::size_t;
  using const_iterator = cursor_iterator<key_cursor<Engine>>;
  using iterator = const_iterator;

  /// Has the references `from`, `to` and `value`.
  using edge = digraph_edge<key_type, edge_value_type>;

 protected:
  template <class K>
  using key_arg = typename key_argument<Engine::is_transparent>::template type<K, key_type>;

 public:
  /// The number of nodes.
  [[nodiscard]] size_type size() const noexcept { return engine_.edges().size(); }
  [[nodiscard]] size_type edge_count() const noexcept { return engine_.edges().edge_count(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }

  /// Iterators refer to this object, so they end when it changes or moves.
  [[nodiscard]] const_iterator begin() const noexcept {
    return const_iterator(key_cursor(engine_));
  }
  [[nodiscard]] const_iterator end() const noexcept { return {}; }

  template <class K = key_type>
  [[nodiscard]] bool contains(const key_arg<K>& key) const {
    return engine_.find(key) != no_node;
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] bool has_edge(const key_arg<K>& from, const key_arg<L>& to) const {
    return engine_.find_edge(from, to).has_value();
  }

  /// The payload of a node or an edge; null if there is none.
  template <class K = key_type>
  [[nodiscard]] const node_value_type* get(const key_arg<K>& key) const {
    const node_number node = engine_.find(key);
    return node != no_node ? std::addressof(engine_.value(node)) : nullptr;
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] const edge_value_type* get(const key_arg<K>& from, const key_arg<L>& to) const {
    const auto found = engine_.find_edge(from, to);
    return found ? std::addressof(engine_.value(*found)) : nullptr;
  }

  /// The same, but throws `std::out_of_range` if there is none.
  template <class K = key_type>
  [[nodiscard]] const node_value_type& at(const key_arg<K>& key) const {
    return engine_.value(engine_.require(key));
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] const edge_value_type& at(const key_arg<K>& from, const key_arg<L>& to) const {
    return engine_.value(engine_.require_edge(from, to));
  }

  /// A key's position in the range, and the key at a position. Use them for arrays of your own.
  template <class K = key_type>
  [[nodiscard]] size_type index_of(const key_arg<K>& key) const {
    return engine_.edges().index_of(engine_.require(key));
  }
  [[nodiscard]] const key_type& nth(size_type index) const {
    require_below("nth()", index, size());
    return engine_.key(engine_.edges().node_at(index));
  }

  /// Sized views of the keys that a node has edges to, or from, and of all edges. A view holds this
  /// version, so it stays valid whatever happens to the graph. Its iterators refer to the view.
  template <class K = key_type>
  [[nodiscard]] neighbour_view<Engine> successors(const key_arg<K>& key) const {
    return {engine_, direction::out, engine_.require(key)};
  }
  template <class K = key_type>
  [[nodiscard]] neighbour_view<Engine> predecessors(const key_arg<K>& key) const {
    return {engine_, direction::in, engine_.require(key)};
  }
  [[nodiscard]] edge_view<Engine> edges() const noexcept { return edge_view<Engine>(engine_); }

  /// These call `f(key)` or `f(key, edge payload)` for each neighbour, until it returns `false`.
  /// They hold nothing, so they are faster than the views, most of all on several threads; but `f`
  /// must leave this object alone.
  template <class K = key_type, neighbour_visitor<key_type, edge_value_type> F>
  void for_each_successor(const key_arg<K>& key, F f) const {
    visit_row(direction::out, engine_.require(key), f);
  }
  template <class K = key_type, neighbour_visitor<key_type, edge_value_type> F>
  void for_each_predecessor(const key_arg<K>& key, F f) const {
    visit_row(direction::in, engine_.require(key), f);
  }

  template <class K = key_type>
  [[nodiscard]] size_type out_degree(const key_arg<K>& key) const {
    return engine_.edges().row(direction::out, engine_.require(key)).size();
  }
  template <class K = key_type>
  [[nodiscard]] size_type in_degree(const key_arg<K>& key) const {
    return engine_.edges().row(direction::in, engine_.require(key)).size();
  }

  /// All other keys that a node leads to, or that lead to it, nearest first. Linear in what it
  /// finds.
  template <class K = key_type>
  [[nodiscard]] std::vector<key_type> descendants(const key_arg<K>& key) const {
    return reached(direction::out, engine_.require(key));
  }
  template <class K = key_type>
  [[nodiscard]] std::vector<key_type> ancestors(const key_arg<K>& key) const {
    return reached(direction::in, engine_.require(key));
  }

  /// Whether a path leads from one node to another. Every node reaches itself. It searches from
  /// both ends; a `dag` looks only at the nodes between them in its order.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] bool reaches(const key_arg<K>& from, const key_arg<L>& to) const {
    return connects(engine_.require(from), engine_.require(to));
  }

  /// The keys of a path with the fewest edges, both ends included. Empty if there is none.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] std::vector<key_type> shortest_path(const key_arg<K>& from,
                                                    const key_arg<L>& to) const {
    return path(engine_.require(from), engine_.require(to));
  }

  /// The path that an edge from `from` to `to` would make into a cycle: it leads from `to` to
  /// `from`. Empty if there would be no cycle. Either key may be new.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] std::vector<key_type> cycle_through(const key_arg<K>& from,
                                                    const key_arg<L>& to) const {
    const auto [a, b] = engine_.find_both(from, to);
    if (a != no_node && b != no_node) return path(b, a);
    key_type first(from);
    if (a != b || !engine_.equivalent(first, to)) return {};
    return {std::move(first)};
  }

  /// The groups of keys that all reach each other. No edge leads to an earlier group. O(n + m).
  [[nodiscard]] std::vector<std::vector<key_type>> components() const {
    const compressed_rows parts = strong_components(engine_.edges());
    std::vector<std::vector<key_type>> all;
    all.reserve(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) all.push_back(engine_.keys(parts[i]));
    return all;
  }

  /// Of a `dag`: the keys in its order, in which every edge leads forwards. O(n log n).
  [[nodiscard]] std::vector<key_type> topological_order() const
    requires(Engine::is_acyclic)
  {
    return engine_.keys(engine_.order().sorted(engine_.edges()));
  }

  /// Of a `dag`: whether `a` comes before `b` in that order. It needs no search.
  template <class K = key_type, class L = key_type>
    requires(Engine::is_acyclic)
  [[nodiscard]] bool precedes(const key_arg<K>& a, const key_arg<L>& b) const {
    return engine_.order().agrees(engine_.require(a), engine_.require(b));
  }

  /// Whether both have the same storage, and so are equal. O(1).
  [[nodiscard]] bool identical_to(const digraph_reader& other) const noexcept {
    return engine_.identical_to(other.engine_);
  }

  /// By keys, edges and payloads, in whatever order. Skips what the two share.
  friend bool operator==(const digraph_reader& a, const digraph_reader& b) {
    require_equality();
    return graphs_match(a.engine_, b.engine_, element_equality());
  }

  template <class State>
  friend State AbslHashValue(State state, const digraph_reader& graph) {
    const Engine& all = graph.engine_;
    const auto of_key = [&](node_number node) { return typename Engine::hasher()(all.key(node)); };
    std::size_t sum = 0;
    for (const node_number from : all.edges().nodes()) {
      sum += hash_of_values(of_key(from), all.value(from));
      all.edges().for_each_in_row(direction::out, from, [&](node_number to) {
        sum += hash_of_values(of_key(from), of_key(to), all.value(pair_of(from, to)));
      });
    }
    return State::combine(std::move(state), sum, graph.size());
  }

  /// Prints as `{a -> [b, c], b -> [], c -> []}`, with any payload in brackets after its key.
  friend std::ostream& operator<<(std::ostream& out, const digraph_reader& graph)
    requires requires(const key_type& key) { out << key; }
  {
    const auto print = [&out](const key_type& key, [[maybe_unused]] const auto& value) {
      out << key;
      if constexpr (requires { out << value; }) out << " (" << value << ')';
    };
    return print_range(out, "{}", graph.engine_.edges().nodes(), [&](node_number node) {
      print(graph.engine_.key(node), graph.engine_.value(node));
      out << " -> [";
      const char* separator = "";
      auto print_edge = [&](const key_type& to, const edge_value_type& value) {
        out << std::exchange(separator, ", ");
        print(to, value);
      };
      graph.visit_row(direction::out, node, print_edge);
      out << ']';
    });
  }

 protected:
  friend struct access;

  digraph_reader() = default;
  explicit digraph_reader(Engine engine) noexcept : engine_(std::move(engine)) {}

  static void require_equality() noexcept {
    static_assert(comparable<node_value_type> && comparable<edge_value_type>,
                  "Firn: comparing graphs needs operator== for their payloads.");
  }

  /// `key` itself if the engine can look it up.
  template <class K>
  static decltype(auto) as_key(const K& key) {
    if constexpr (std::is_arithmetic_v<key_type> && !std::same_as<K, key_type>) {
      const auto narrow = static_cast<key_type>(key);
      if constexpr (std::is_arithmetic_v<K>) {
        if (static_cast<K>(narrow) != key || (narrow < key_type()) != (key < K()))
          throw_out_of_range("firn: a number does not fit the graph's type of key");
      }
      return key_type{narrow};
    } else if constexpr (Engine::is_transparent || std::same_as<K, key_type>) {
      return key;
    } else {
      return static_cast<key_type>(key);
    }
  }

  /// Returns whether the node is new.
  template <bool Builder, class K>
  bool put_node(const K& key, node_value_type& value, bool replaces) {
    const node_number node = engine_.find(key);
    if (node == no_node) {
      engine_.template add_node<Builder>(key_type(key), std::move(value));
    } else if (replaces) {
      engine_.template set_value<Builder>(node, std::move(value));
    }
    return node == no_node;
  }

  template <bool Builder, class R>
  static Engine filled(R&& edges) {
    digraph_loader<Engine, Builder> all;
    const auto add = [&](const auto& from, const auto& to, [[maybe_unused]] const auto&... value) {
      const node_number source = all.find_or_add(as_key(from));
      const number_pair ends = pair_of(source, all.find_or_add(as_key(to)));
      if constexpr (Engine::has_edge_values && sizeof...(value) != 0) {
        all.add_edge(ends, static_cast<edge_value_type>(value)...);
      } else {
        all.add_edge(ends, edge_value_type());
      }
    };
    for (const auto& each : edges) {
      if constexpr (is_instance<std::ranges::range_value_t<R>, digraph_edge>) {
        add(each.from, each.to, each.value);
      } else {
        std::apply(add, each);
      }
    }
    return std::move(all).finish();
  }

  template <bool Builder = false, class F>
  void visit_row(direction way, node_number node, F& f) const {
    using payload = std::conditional_t<Builder, const edge_value_type, const edge_value_type&>;
    bool goes_on = true;
    engine_.edges().for_each_in_row(way, node, [&](node_number other) {
      if (!goes_on) return;
      const key_type& key = Builder ? engine_.lasting_key(other) : engine_.key(other);
      if constexpr (std::invocable<F&, const key_type&, const edge_value_type&>) {
        payload value =
            engine_.value(way == direction::out ? pair_of(node, other) : pair_of(other, node));
        goes_on = visit_and_continue(f, key, value);
      } else {
        goes_on = visit_and_continue(f, key);
      }
    });
  }

  Engine engine_;

 private:
  [[nodiscard]] std::vector<key_type> reached(direction way, node_number start) const {
    const std::vector<node_number> found = reached_from(engine_.edges(), start, way);
    return engine_.keys(std::span(found).subspan(1));
  }

  [[nodiscard]] bool connects(node_number from, node_number to) const {
    if constexpr (Engine::is_acyclic) {
      return from == to || (engine_.order().agrees(from, to) &&
                            engine_.order().connects(engine_.edges(), from, to));
    } else {
      return !detail::shortest_path(engine_.edges(), from, to).empty();
    }
  }

  [[nodiscard]] std::vector<key_type> path(node_number from, node_number to) const {
    if (Engine::is_acyclic && !connects(from, to)) return {};
    return engine_.keys(detail::shortest_path(engine_.edges(), from, to));
  }
};

template <keyed_graph G>
using graph_engine_of = std::remove_cvref_t<decltype(access::engine_of(std::declval<G&>()))>;

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_READER_H_
