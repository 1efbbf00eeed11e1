// The writing members of `digraph_builder` and `dag_builder`.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_

#include <firn/collections/digraph/builder_views.h>
#include <firn/collections/digraph/digraph_reader.h>

#include <initializer_list>
#include <tuple>
#include <utility>
#include <vector>

namespace firn::detail {

/// Does in place what the frozen form does, and copies and freezes in O(1). It may be a field of an
/// object, and a cycle of objects may run through its keys and payloads.
///
/// References and iterators last until a node or an edge is added or removed, or the builder is
/// copied, frozen or assigned to. If a member throws, nothing has changed, except that `add_edge`
/// may have added its ends; after a `cycle_error` it has not.
template <class Self, class Frozen, keyed_graph_engine Engine>
class digraph_writer : public digraph_reader<Engine> {
  using reader = digraph_reader<Engine>;
  template <class K>
  using key_arg = typename reader::template key_arg<K>;

 public:
  using typename reader::edge_value_type;
  using typename reader::key_type;
  using typename reader::node_value_type;

  using const_iterator = cursor_iterator<lasting_key_cursor<Engine>>;
  using iterator = const_iterator;

  /// The constructors are those of the frozen form.
  digraph_writer() = default;

  template <edge_list<key_type, edge_value_type> R>
    requires(!keyed_graph<std::remove_cvref_t<R>>)
  explicit digraph_writer(R&& edges) : reader(reader::template filled<true>(edges)) {}
  digraph_writer(std::initializer_list<std::pair<key_type, key_type>> edges)
      : reader(reader::template filled<true>(edges)) {}
  // A template, or else clang would find `= {}` ambiguous.
  template <std::same_as<edge_value_type> E = edge_value_type>
  digraph_writer(std::initializer_list<std::tuple<key_type, key_type, E>> edges)
      : reader(reader::template filled<true>(edges)) {}

  /// For the frozen form.
  digraph_writer(from_engine /*tag*/, Engine engine) noexcept : reader(std::move(engine)) {}

  /// A graph that shares this storage. O(1), plus freezing what the keys and payloads reach.
  [[nodiscard]] Frozen freeze() const& { return digraph_writer(*this).freeze(); }

  /// The same, but gives the storage away, so that the result can be updated in place.
  [[nodiscard]] Frozen freeze() && { return Frozen(from_engine{}, take_frozen(engine_)); }

  [[nodiscard]] const_iterator begin() const noexcept {
    return const_iterator(lasting_key_cursor(engine_));
  }
  [[nodiscard]] const_iterator end() const noexcept { return {}; }
  [[nodiscard]] const key_type& nth(std::size_t index) const {
    return engine_.lasting_key(engine_.require(reader::nth(index)));
  }

  /// These make copies first, so a loop over them may change the builder in any way.
  template <class K = key_type>
  [[nodiscard]] std::vector<key_type> successors(const key_arg<K>& key) const {
    return neighbours(direction::out, engine_.require(key));
  }
  template <class K = key_type>
  [[nodiscard]] std::vector<key_type> predecessors(const key_arg<K>& key) const {
    return neighbours(direction::in, engine_.require(key));
  }
  [[nodiscard]] edge_copies<Engine> edges() const { return edge_copies<Engine>(engine_); }

  /// `f` may write payloads, but not add or remove. It gets a copy of the edge's.
  template <class K = key_type, neighbour_visitor<key_type, edge_value_type> F>
  void for_each_successor(const key_arg<K>& key, F f) const {
    this->template visit_row<true>(direction::out, engine_.require(key), f);
  }
  template <class K = key_type, neighbour_visitor<key_type, edge_value_type> F>
  void for_each_predecessor(const key_arg<K>& key, F f) const {
    this->template visit_row<true>(direction::in, engine_.require(key), f);
  }

  using reader::at;
  using reader::get;

  /// While the builder shares storage, these copy some, and so may throw.
  template <class K = key_type>
  [[nodiscard]] node_value_type& at(const key_arg<K>& key) {
    return engine_.writable(engine_.require(key));
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] edge_value_type& at(const key_arg<K>& from, const key_arg<L>& to) {
    return engine_.writable(engine_.require_edge(from, to));
  }

  template <class K = key_type>
  [[nodiscard]] node_value_type* get(const key_arg<K>& key) {
    const node_number node = engine_.find(key);
    return node != no_node ? std::addressof(engine_.writable(node)) : nullptr;
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] edge_value_type* get(const key_arg<K>& from, const key_arg<L>& to) {
    const auto found = engine_.find_edge(from, to);
    return found ? std::addressof(engine_.writable(*found)) : nullptr;
  }

  /// These return whether the node or edge is new.
  template <class K = key_type>
  bool add_node(const key_arg<K>& key) {
    node_value_type blank = node_value_type();
    return this->template put_node<true>(key, blank, false);
  }
  template <class K = key_type>
  bool add_node(const key_arg<K>& key, node_value_type value) {
    return this->template put_node<true>(key, value, true);
  }
  template <class K = key_type, class L = key_type>
  bool add_edge(const key_arg<K>& from, const key_arg<L>& to) {
    edge_value_type blank = edge_value_type();
    return engine_.template add_edge<true>(from, to, blank, false);
  }
  template <class K = key_type, class L = key_type>
  bool add_edge(const key_arg<K>& from, const key_arg<L>& to, edge_value_type value) {
    return engine_.template add_edge<true>(from, to, value, true);
  }

  /// These return whether it was there.
  template <class K = key_type>
  bool remove_node(const key_arg<K>& key) {
    const node_number node = engine_.find(key);
    if (node != no_node) engine_.template remove_node<true>(node);
    return node != no_node;
  }
  template <class K = key_type, class L = key_type>
  bool remove_edge(const key_arg<K>& from, const key_arg<L>& to) {
    const auto found = engine_.find_edge(from, to);
    if (found) engine_.template remove_edge<true>(*found);
    return found.has_value();
  }

  void clear() noexcept { engine_ = {}; }

 private:
  using reader::engine_;

  [[nodiscard]] std::vector<key_type> neighbours(direction way, node_number node) const {
    std::vector<key_type> all;
    all.reserve(engine_.edges().row(way, node).size());
    engine_.edges().for_each_in_row(way, node,
                                    [&](node_number other) { all.push_back(engine_.key(other)); });
    return all;
  }

  FIRN_DETAIL_FIELDS(engine_);
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_
