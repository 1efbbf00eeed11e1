// The writing members of `digraph_builder` and `dag_builder`.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_

#include <firn/collections/digraph/digraph_reader.h>

#include <initializer_list>
#include <tuple>
#include <utility>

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

  /// The constructors are those of the frozen form.
  digraph_writer() = default;

  template <edge_list R>
    requires(!keyed_graph<std::remove_cvref_t<R>>)
  explicit digraph_writer(R&& edges) : reader(reader::template filled<true>(edges)) {}
  digraph_writer(std::initializer_list<std::pair<key_type, key_type>> edges)
      : reader(reader::template filled<true>(edges)) {}
  digraph_writer(std::initializer_list<std::tuple<key_type, key_type, edge_value_type>> edges)
      : reader(reader::template filled<true>(edges)) {}

  /// For the frozen form.
  digraph_writer(from_engine /*tag*/, Engine engine) noexcept : reader(std::move(engine)) {}

  /// A graph that shares this storage. O(1), plus freezing what the keys and payloads reach.
  [[nodiscard]] Frozen freeze() const& { return digraph_writer(*this).freeze(); }

  /// The same, but gives the storage away, so that the result can be updated in place.
  [[nodiscard]] Frozen freeze() && { return Frozen(from_engine{}, take_frozen(engine_)); }

  using reader::at;

  /// While the builder shares storage, these copy some, and so may throw.
  template <class K = key_type>
  [[nodiscard]] node_value_type& at(const key_arg<K>& key) {
    return engine_.writable(engine_.require(key));
  }
  template <class K = key_type, class L = key_type>
  [[nodiscard]] edge_value_type& at(const key_arg<K>& from, const key_arg<L>& to) {
    return engine_.writable(engine_.require_edge(from, to));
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

  FIRN_DETAIL_FIELDS(engine_);
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_WRITER_H_
