// The updates of `digraph` and `dag`.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_FROZEN_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_FROZEN_H_

#include <firn/collections/digraph/digraph_reader.h>

#include <algorithm>
#include <initializer_list>
#include <utility>
#include <vector>

namespace firn::detail {

template <class F, class G>
concept node_reporter =
    std::invocable<F&, const typename G::key_type&, const typename G::node_value_type*,
                   const typename G::node_value_type*>;

template <class F, class G>
concept edge_reporter =
    std::invocable<F&, const typename G::key_type&, const typename G::key_type&,
                   const typename G::edge_value_type*, const typename G::edge_value_type*>;

/// An update returns a new version that shares all it can with this one, in O(log n) whatever the
/// degrees are. Called on an rvalue, it reuses the storage that no other version has. It throws
/// `frozen_error` for a key or payload that reaches a mutable object. If it throws, nothing has
/// changed.
template <class Self, class Builder, keyed_graph_engine Engine>
class digraph_frozen : public digraph_reader<Engine> {
  using reader = digraph_reader<Engine>;
  template <class K>
  using key_arg = typename reader::template key_arg<K>;

 public:
  using typename reader::edge_value_type;
  using typename reader::key_type;
  using typename reader::node_value_type;

  /// Allocates nothing.
  digraph_frozen() = default;

  /// With these edges, and the nodes at their ends. Each is a pair of keys, a tuple with a payload
  /// as well, or an `edge`. This is linear, and faster than a builder.
  template <edge_list<key_type, edge_value_type> R>
    requires(!keyed_graph<std::remove_cvref_t<R>>)
  explicit digraph_frozen(R&& edges) : reader(reader::template filled<false>(edges)) {}
  digraph_frozen(std::initializer_list<std::pair<key_type, key_type>> edges)
      : reader(reader::template filled<false>(edges)) {}
  // A template, or else clang would find `= {}` ambiguous.
  template <std::same_as<edge_value_type> E = edge_value_type>
  digraph_frozen(std::initializer_list<std::tuple<key_type, key_type, E>> edges)
      : reader(reader::template filled<false>(edges)) {}

  /// A builder that starts with these nodes and edges. O(1).
  [[nodiscard]] Builder thaw() const& { return copy().thaw(); }
  [[nodiscard]] Builder thaw() && { return Builder(from_engine{}, std::move(engine_)); }

  /// With a node for `key`. If there is one, the result is identical.
  template <class K = key_type>
  [[nodiscard]] Self add_node(const key_arg<K>& key) const& {
    return copy().template add_node<K>(key);
  }
  template <class K = key_type>
  [[nodiscard]] Self add_node(const key_arg<K>& key) && {
    node_value_type blank = node_value_type();
    return this->template put_node<false>(key, blank, false), taken();
  }

  /// The same, and its payload is `value`, whether or not the node is new.
  template <class K = key_type>
  [[nodiscard]] Self add_node(const key_arg<K>& key, node_value_type value) const& {
    return copy().template add_node<K>(key, std::move(value));
  }
  template <class K = key_type>
  [[nodiscard]] Self add_node(const key_arg<K>& key, node_value_type value) && {
    return this->template put_node<false>(key, value, true), taken();
  }

  /// With an edge, and a node for each end that is missing. If the edge is there, the result is
  /// identical. A `dag` throws `cycle_error` rather than close a cycle. If the edge disagrees with
  /// its order, it searches and moves some of the nodes between the two ends.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self add_edge(const key_arg<K>& from, const key_arg<L>& to) const& {
    return copy().template add_edge<K, L>(from, to);
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self add_edge(const key_arg<K>& from, const key_arg<L>& to) && {
    edge_value_type blank = edge_value_type();
    return engine_.template add_edge<false>(from, to, blank, false), taken();
  }

  /// The same, and its payload is `value`, whether or not the edge is new.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self add_edge(const key_arg<K>& from, const key_arg<L>& to,
                              edge_value_type value) const& {
    return copy().template add_edge<K, L>(from, to, std::move(value));
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self add_edge(const key_arg<K>& from, const key_arg<L>& to,
                              edge_value_type value) && {
    return engine_.template add_edge<false>(from, to, value, true), taken();
  }

  /// With `f(payload)` as the payload of a node or an edge, which must be there.
  template <class K = key_type, updater<node_value_type> F>
  [[nodiscard]] Self update_node(const key_arg<K>& key, F f) const& {
    return copy().template update_node<K>(key, std::move(f));
  }
  template <class K = key_type, updater<node_value_type> F>
  [[nodiscard]] Self update_node(const key_arg<K>& key, F f) && {
    return revise(engine_.require(key), f);
  }
  template <class K = key_type, class L = key_type, updater<edge_value_type> F>
  [[nodiscard]] Self update_edge(const key_arg<K>& from, const key_arg<L>& to, F f) const& {
    return copy().template update_edge<K, L>(from, to, std::move(f));
  }
  template <class K = key_type, class L = key_type, updater<edge_value_type> F>
  [[nodiscard]] Self update_edge(const key_arg<K>& from, const key_arg<L>& to, F f) && {
    return revise(engine_.require_edge(from, to), f);
  }

  /// Without an edge; its ends stay. If it is not there, the result is identical.
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self remove_edge(const key_arg<K>& from, const key_arg<L>& to) const& {
    return copy().template remove_edge<K, L>(from, to);
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] Self remove_edge(const key_arg<K>& from, const key_arg<L>& to) && {
    if (const auto found = engine_.find_edge(from, to)) engine_.template remove_edge<false>(*found);
    return taken();
  }

  /// Without a node and its edges, at O(log n) for each. If it is not there, the result is
  /// identical.
  template <class K = key_type>
  [[nodiscard]] Self remove_node(const key_arg<K>& key) const {
    Self result = copy();
    if (const node_number node = engine_.find(key); node != no_node)
      result.engine_.template remove_node<false>(node);
    return result;
  }

  /// Only the nodes with these keys, and the edges among them. Costs their number and out-degrees.
  template <range_of<key_type> R = std::initializer_list<key_type>>
  [[nodiscard]] Self subgraph(R&& keys) const {
    std::vector<node_number> nodes;
    for (const auto& key : keys) nodes.push_back(engine_.require(reader::as_key(key)));
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return Self(from_engine{}, subgraph_of(engine_, nodes));
  }

  /// The same for the keys that `wanted` picks. O(n + m log n).
  template <std::predicate<const key_type&> Predicate>
  [[nodiscard]] Self subgraph_if(Predicate wanted) const {
    std::vector<node_number> nodes = engine_.edges().nodes();
    std::erase_if(nodes, [&](node_number node) { return !std::invoke(wanted, engine_.key(node)); });
    return Self(from_engine{}, subgraph_of(engine_, nodes));
  }

  /// Calls `report(key, before, after)` for each node that was added, removed or given another
  /// payload, and then `report(from, to, before, after)` for each such edge. It gets pointers to
  /// the payloads, null where there is none, and may have just one of the two forms. Stops if it
  /// returns `false`. Between related versions, this costs in proportion to the difference.
  template <class F>
    requires node_reporter<F, reader> || edge_reporter<F, reader>
  void diff_to(const Self& after, F&& report) const {
    reader::require_equality();
    const auto is_kept = [](const auto* a, const auto* b) {
      return a != nullptr && b != nullptr && (a == b || detail::equals(*a, *b));
    };
    const auto on_node = [&]([[maybe_unused]] const key_type& key, auto* a, auto* b) {
      if constexpr (node_reporter<F, reader>)
        return is_kept(a, b) || visit_and_continue(report, key, a, b);
      return true;
    };
    const auto on_edge = [&]([[maybe_unused]] const key_type& from,
                             [[maybe_unused]] const key_type& to, auto* a, auto* b) {
      if constexpr (edge_reporter<F, reader>)
        return is_kept(a, b) || visit_and_continue(report, from, to, a, b);
      return true;
    };
    // On copies, since `report` may well assign to either.
    for_each_unshared_part(Engine(engine_), Engine(after.engine_), on_node, on_edge);
  }

  /// For the other forms.
  digraph_frozen(from_engine /*tag*/, Engine engine) noexcept : reader(std::move(engine)) {}

 private:
  friend struct access;

  using reader::engine_;

  [[nodiscard]] Self copy() const { return static_cast<const Self&>(*this); }
  [[nodiscard]] Self taken() noexcept { return static_cast<Self&&>(*this); }

  template <class Place, class F>
  Self revise(Place place, F& f) {
    engine_.template set_value<false>(place, std::invoke(f, engine_.value(place)));
    return taken();
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_FROZEN_H_
