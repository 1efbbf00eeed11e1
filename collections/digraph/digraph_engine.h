// The engine of `digraph`, `dag` and their builders: keys and payloads for a `topology`.
//
// `numbers_` gives a key's number, `slots_` a number's key and payload, and `payloads_` those of
// the edges. An update takes `Builder`, which says whether the nodes that it makes may be mutable.
// It runs the one step that cannot be undone last, so one that throws has changed nothing.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_ENGINE_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_ENGINE_H_

#include <firn/collections/digraph/cycle_error.h>
#include <firn/collections/digraph/ranking.h>
#include <firn/collections/digraph/searches.h>
#include <firn/collections/digraph/topology.h>
#include <firn/collections/keyed/hash_engine.h>
#include <firn/collections/nodes/common.h>
#include <firn/collections/sequence/sequence.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

namespace firn::detail {

namespace saving {
template <class Engine>
class digraph_converter;
}  // namespace saving

struct number_pair_hash {
  std::size_t operator()(number_pair both) const noexcept {
    return static_cast<word>(both) ^ hash_seed();
  }
};

template <class Key, class N, class E, class Hash, class Equal, bool Acyclic>
class digraph_engine {
 public:
  using key_type = Key;
  using node_value = N;
  using edge_value = E;
  using hasher = Hash;
  using slot = std::optional<std::pair<Key, N>>;
  using payload_map = hash_engine<number_pair, E, number_pair_hash, std::equal_to<>>;
  using unordered = digraph_engine<Key, N, E, Hash, Equal, false>;

  static constexpr bool is_acyclic = Acyclic;
  static constexpr bool has_plain_functions = plain<Hash> && plain<Equal>;
  static constexpr bool is_transparent = transparent<Hash> && transparent<Equal>;
  static constexpr bool has_edge_values = !std::same_as<E, std::monostate>;

  digraph_engine() = default;
  digraph_engine(const digraph_engine&) = default;
  digraph_engine(digraph_engine&&) noexcept = default;
  ~digraph_engine() = default;

  /// By value, because the source may be inside one of our own payloads.
  digraph_engine& operator=(digraph_engine other) noexcept {
    std::swap(numbers_, other.numbers_);
    std::swap(slots_, other.slots_);
    std::swap(payloads_, other.payloads_);
    std::swap(edges_, other.edges_);
    std::swap(order_, other.order_);
    return *this;
  }

  /// Between a `digraph` and a `dag`.
  explicit digraph_engine(digraph_engine<Key, N, E, Hash, Equal, !Acyclic> other)
      : numbers_(std::move(other.numbers_)),
        slots_(std::move(other.slots_)),
        payloads_(std::move(other.payloads_)),
        edges_(std::move(other.edges_)) {
    if constexpr (Acyclic) {
      const compressed_rows parts = strong_components(edges_);
      for (std::size_t i = 0; i < parts.size(); ++i) {
        const node_number to = parts[i].front();
        edges_.for_each_in_row(direction::in, to, [&](node_number from) {
          if (std::ranges::binary_search(parts[i], from)) refuse(from, to);
        });
      }
      order_ = ranking(parts.entries, edges_.limit());
    }
  }

  /// A builder in a dying cycle has lost some of its parts, and counts as empty.
  [[nodiscard]] bool is_intact() const noexcept {
    if constexpr (has_edge_values) {
      if (payloads_.size() != edges_.edge_count()) return false;
    }
    return numbers_.size() == edges_.size() && slots_.size() >= edges_.limit();
  }

  [[nodiscard]] const topology& edges() const noexcept {
    return is_intact() ? edges_ : lasting_default<topology>();
  }
  [[nodiscard]] const ranking& order() const noexcept { return order_; }
  [[nodiscard]] const sequence<slot>& slots() const noexcept { return slots_; }

  template <class K>
  [[nodiscard]] bool equivalent(const Key& a, const K& b) const {
    return numbers_.equivalent(a, b);
  }
  template <class K>
  [[nodiscard]] node_number find(const K& key) const {
    const auto* entry = numbers_.get(key);
    return entry != nullptr && is_intact() ? entry->second : no_node;
  }
  template <class K, class L>
  [[nodiscard]] std::array<node_number, 2> find_both(const K& from, const L& to) const {
    if (!is_intact()) return {no_node, no_node};
    const auto [a, b] = numbers_.get_both(from, to);
    return {a != nullptr ? a->second : no_node, b != nullptr ? b->second : no_node};
  }
  template <class K>
  [[nodiscard]] node_number require(const K& key) const {
    const node_number node = find(key);
    if (node == no_node) throw_out_of_range("firn: the graph has no node with this key");
    return node;
  }
  template <class K, class L>
  [[nodiscard]] std::optional<number_pair> find_edge(const K& from, const L& to) const {
    const auto [a, b] = find_both(from, to);
    if (a == no_node || b == no_node || !edges_.has_edge(a, b)) return std::nullopt;
    return pair_of(a, b);
  }
  template <class K, class L>
  [[nodiscard]] number_pair require_edge(const K& from, const L& to) const {
    const std::optional<number_pair> found = find_edge(from, to);
    if (!found) throw_out_of_range("firn: the graph has no edge between these keys");
    return *found;
  }

  [[nodiscard]] const Key& key(node_number node) const noexcept { return slots_.at(node)->first; }
  /// The other copy of the key, which does not move when a builder writes the payload.
  [[nodiscard]] const Key& lasting_key(node_number node) const {
    const auto* entry = numbers_.get(key(node));
    return entry != nullptr ? entry->first : key(node);
  }
  [[nodiscard]] const N& value(node_number node) const noexcept { return slots_.at(node)->second; }
  [[nodiscard]] const E& value([[maybe_unused]] number_pair edge) const noexcept {
    if constexpr (has_edge_values) {
      return payloads_.get(edge)->second;
    } else {
      return payloads_;
    }
  }

  [[nodiscard]] std::vector<Key> keys(std::span<const node_number> nodes) const {
    std::vector<Key> all;
    all.reserve(nodes.size());
    for (const node_number node : nodes) all.push_back(key(node));
    return all;
  }

  /// Calls `f` on each key and payload.
  void for_each_value(auto&& f) const {
    for (const node_number node : edges().nodes()) {
      f(key(node));
      f(value(node));
      edges_.for_each_in_row(direction::out, node,
                             [&](node_number to) { f(value(pair_of(node, to))); });
    }
  }

  /// The edges whose payloads may not be those of `other`.
  void for_each_unshared_payload([[maybe_unused]] const digraph_engine& other,
                                 [[maybe_unused]] std::invocable<number_pair> auto f) const {
    if constexpr (has_edge_values) {
      payloads_.for_each_unshared(other.payloads_,
                                  [&](const auto& entry) { return f(entry.first), true; });
    }
  }

  [[nodiscard]] bool identical_to(const digraph_engine& other) const noexcept {
    if constexpr (has_edge_values) {
      if (payloads_.root() != other.payloads_.root()) return false;
    }
    if constexpr (Acyclic) {
      if (!order_.identical_to(other.order_)) return false;
    }
    return slots_.identical_to(other.slots_) && edges_.identical_to(other.edges_);
  }

  void immortalize() const {
    numbers_.immortalize();
    slots_.immortalize();
    edges_.immortalize();
    if constexpr (has_edge_values) payloads_.immortalize();
    if constexpr (Acyclic) order_.immortalize();
  }

  [[nodiscard]] bool invariant() const {
    if constexpr (Acyclic) {
      if (!order_.invariant(edges_)) return false;
    }
    const auto is_found = [this](node_number node) { return find(key(node)) == node; };
    return is_intact() && edges_.invariant() && std::ranges::all_of(edges_.nodes(), is_found);
  }

  /// The key must be absent.
  template <bool Builder>
  node_number add_node(Key new_key, N new_value) {
    if (!is_intact()) *this = {};
    const node_number node = edges_.next_node();
    const auto store = [&] {
      const auto slot_mode = mode<Builder, slot>();
      slot entry(std::in_place, new_key, std::move(new_value));
      node < slots_.size() ? slots_.replace(slot_mode, node, entry)
                           : void(slots_.insert(slot_mode, node, entry));
      slot_guard undo{const_cast<slot*>(std::addressof(slots_.at(node)))};
      put(numbers_, mode<Builder, Key>(), {std::move(new_key), node}, false);
      undo.unused = nullptr;
    };
    if constexpr (Acyclic) order_.place_last(edges_, node);
    const absl::FunctionRef<void()> step = store;
    edges_.add_node(&step);
    return node;
  }

  template <bool Builder>
  void set_value(node_number node, N new_value) {
    slot entry(std::in_place, key(node), std::move(new_value));
    slots_.replace(mode<Builder, slot>(), node, entry);
  }
  template <bool Builder>
  void set_value([[maybe_unused]] number_pair edge, [[maybe_unused]] E new_value) {
    if constexpr (has_edge_values)
      put(payloads_, mode<Builder, E>(), {edge, std::move(new_value)}, true);
  }

  /// For builders only.
  [[nodiscard]] N& writable(node_number node) {
    const chunk<slot> around = slots_.writable_chunk_at(node);
    return around.data[node - around.first]->second;
  }
  [[nodiscard]] E& writable([[maybe_unused]] number_pair edge) {
    if constexpr (has_edge_values) {
      auto at = payloads_.locate(edge);
      return payloads_.writable(mode<true, E>(), at).second;
    } else {
      return payloads_;
    }
  }

  /// Returns whether the edge is new. One that is not gets `new_value` only if `replaces`. If this
  /// throws, a builder keeps any node that it has added.
  template <bool Builder, class K, class L>
  bool add_edge(const K& from, const L& to, E& new_value, bool replaces) {
    const auto [a, b] = find_both(from, to);
    if (a == no_node || b == no_node) {
      // Copied first: they may lie in a payload that is about to move.
      std::array<std::optional<Key>, 2> missing;
      if (a == no_node) missing[0].emplace(from);
      if (b == no_node) missing[1].emplace(to);
      if constexpr (Builder) return link_new<Builder>({a, b}, missing, new_value), true;
      digraph_engine next = *this;
      next.link_new<Builder>({a, b}, missing, new_value);
      *this = std::move(next);
      return true;
    }
    edges_.prepare_for(a, b);
    if (!edges_.has_edge(a, b)) return link<Builder>(a, b, new_value), true;
    if (replaces) set_value<Builder>(pair_of(a, b), std::move(new_value));
    return false;
  }

  template <bool Builder>
  void remove_edge(number_pair edge) {
    [[maybe_unused]] const auto whole = mode<Builder, E>();
    const auto forget = [&] { forget_payload<Builder>(edge); };
    const absl::FunctionRef<void()> step = forget;
    edges_.remove_edge(first_of(edge), second_of(edge), has_edge_values ? &step : nullptr);
  }

  template <bool Builder>
  void remove_node(node_number node) {
    digraph_engine next;
    if (edges_.size() > 1) {
      next = *this;
      next.edges_ = edges_.without_node(node);
      remove(next.numbers_, mode<Builder, Key>(), key(node));
      slot none;
      next.slots_.replace(mode<Builder, slot>(), node, none);
    }
    if (has_edge_values && edges_.size() > 1) {
      edges_.for_each_in_row(direction::out, node, [&](node_number to) {
        next.forget_payload<Builder>(pair_of(node, to));
      });
      edges_.for_each_in_row(direction::in, node, [&](node_number from) {
        next.forget_payload<Builder>(pair_of(from, node));
      });
    }
    *this = std::move(next);
  }

 private:
  friend digraph_engine<Key, N, E, Hash, Equal, !Acyclic>;
  template <class, bool>
  friend class digraph_loader;
  friend saving::digraph_converter<digraph_engine>;

  struct slot_guard {
    slot* unused;
    ~slot_guard() {
      if (unused != nullptr) unused->reset();
    }
  };

  template <bool Builder, class Element>
  static auto mode() noexcept {
    if constexpr (Builder) {
      return editing<holds_edges<Element>>();
    } else {
      return frozen_nodes;
    }
  }

  [[noreturn]] void refuse(node_number from, node_number to) const {
    throw_cycle(keys(shortest_path(edges_, to, from)));
  }

  /// The edge must be absent.
  template <bool Builder>
  void link(node_number from, node_number to, E& new_value) {
    const auto store = [&] { set_value<Builder>(pair_of(from, to), std::move(new_value)); };
    const absl::FunctionRef<void()> step = store;
    if constexpr (Acyclic) {
      if (!order_.add_edge(edges_, from, to, has_edge_values ? &step : nullptr)) refuse(from, to);
    } else {
      edges_.add_edge(from, to, has_edge_values ? &step : nullptr);
    }
  }

  template <bool Builder>
  void link_new(std::array<node_number, 2> ends, std::array<std::optional<Key>, 2>& missing,
                E& new_value) {
    const bool is_loop = missing[0] && missing[1] && equivalent(*missing[0], *missing[1]);
    if (Acyclic && is_loop) throw_cycle(std::vector<Key>{*missing[0]});
    if (missing[0]) ends[0] = add_node<Builder>(*std::move(missing[0]), blank_value());
    if (missing[1])
      ends[1] = is_loop ? ends[0] : add_node<Builder>(*std::move(missing[1]), blank_value());
    link<Builder>(ends[0], ends[1], new_value);
  }

  /// For a node that only an edge has named.
  static N blank_value() {
    if constexpr (std::default_initializable<N>) {
      return N();
    } else {
      throw_out_of_range(
          "firn: an edge has a new key, but a node's payload has no default. Call add_node() "
          "first");
    }
  }

  template <bool Builder>
  void forget_payload([[maybe_unused]] number_pair edge) {
    if constexpr (has_edge_values) remove(payloads_, mode<Builder, E>(), edge);
  }

  hash_engine<Key, node_number, Hash, Equal> numbers_;
  sequence<slot> slots_;
  [[no_unique_address]] std::conditional_t<has_edge_values, payload_map, std::monostate> payloads_;
  topology edges_;
  [[no_unique_address]] std::conditional_t<Acyclic, ranking, no_ranking> order_;

  FIRN_DETAIL_FIELDS(numbers_, slots_, payloads_);
};

template <class T>
concept keyed_graph_engine = requires {
  typename T::node_value;
  typename T::edge_value;
  typename T::slot;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_ENGINE_H_
