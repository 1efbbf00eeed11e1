// `graph`, `digraph` and `dag`.
//
// A `digraph` is saved as a sequence of nodes, and a map from pairs of their numbers. Its edges are
// not kept in that form, so each version is converted from the nearest of the last few, in time
// proportional to their difference. That is also what makes the results share.

#ifndef FIRN_SRC_SAVE_CODECS_GRAPH_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_GRAPH_CODECS_H_

#include <firn/dag.h>
#include <firn/graph.h>
#include <firn/src/save/codecs/version_codecs.h>

#include <algorithm>
#include <deque>
#include <tuple>
#include <vector>

namespace firn::detail::saving {

struct number_pair_converter {
  static std::pair<node_number, node_number> to(number_pair both) noexcept {
    return {first_of(both), second_of(both)};
  }
  static number_pair from(std::pair<node_number, node_number> both) noexcept {
    return pair_of(both.first, both.second);
  }
};

template <>
struct codec<number_pair, shape::enumeration> : converting<number_pair, number_pair_converter> {};

template <keyed_graph_engine Engine>
struct digraph_image {
  static constexpr const char* name = "digraph";
  static constexpr std::array field_names = {"nodes", "edges"};

  sequence<typename Engine::slot> nodes;
  typename Engine::payload_map edges;

  FIRN_DETAIL_FIELDS(nodes, edges);
};

template <class Engine>
class digraph_converter {
  using image = digraph_image<Engine>;

 public:
  static image to(writer& out, const Engine& graph) {
    if constexpr (Engine::has_edge_values) {
      return {graph.slots_, graph.payloads_};
    } else {
      const topology& now = graph.edges_;
      const conversion base = take_nearest(out, graph.slots_.size(), now.edge_count());
      image made = {graph.slots_, base.saved.edges};
      for (const number_pair each : now.unshared_edges(base.graph.edges_)) {
        now.has_edge(first_of(each), second_of(each))
            ? put(made.edges, frozen_nodes, {each, {}}, false)
            : void(remove(made.edges, frozen_nodes, each));
      }
      return note(out, graph, std::move(made));
    }
  }

  static std::optional<Engine> from(loader& in, const plan& how, const image& saved) {
    if (saved.nodes.size() >= no_node) return in.damaged("a graph has too many nodes");
    const conversion base = most_alike(in, saved);
    std::vector<number_pair> removed;
    std::vector<number_pair> added;
    base.saved.edges.for_each_pair(saved.edges, [&](const auto* a, const auto* b) {
      if (a == nullptr || b == nullptr)
        (a != nullptr ? removed : added).push_back((a != nullptr ? a : b)->first);
      return in.charge(base.saved.edges.size() == 0 ? 64 : 8);
    });
    if (!in.ok()) return std::nullopt;

    Engine graph = base.graph;
    for (const number_pair each : removed)
      graph.edges_.remove_edge(first_of(each), second_of(each), nullptr);
    in.is_open() ? set_nodes<true>(in, how, graph, saved.nodes)
                 : set_nodes<false>(in, how, graph, saved.nodes);
    if (in.ok()) add_edges(in, how, graph, added);
    if (!in.ok()) return std::nullopt;
    if constexpr (Engine::has_edge_values) graph.payloads_ = saved.edges;
    if (graph.edges_.edge_count() != saved.edges.size())
      return in.damaged("an edge leads to no node");
    if (!in.is_open()) note(in, graph, saved);
    return graph;
  }

 private:
  struct conversion {
    Engine graph;
    image saved;
  };
  using conversions = std::deque<conversion>;

  /// Empty unless one is near, and has no more nodes.
  static conversion take_nearest(scratch& owner, std::size_t nodes, std::size_t edges) {
    const conversion* nearest = nullptr;
    std::size_t least = (nodes + edges) / 2;
    for (const conversion& each : owner.memo<conversions>()) {
      const auto [few, many] = std::minmax({edges, each.saved.edges.size()});
      const std::size_t distance = nodes - each.saved.nodes.size() + many - few;
      if (each.saved.nodes.size() > nodes || distance > least) continue;
      nearest = &each;
      least = distance;
    }
    return nearest != nullptr ? *nearest : conversion();
  }

  /// The same, but by what they share, since that is all that the result will.
  static conversion most_alike(loader& in, const image& saved) {
    const conversion* nearest = nullptr;
    std::size_t least = saved.nodes.size() + saved.edges.size() + 64;
    for (const conversion& each : in.memo<conversions>() | std::views::reverse) {
      if (each.saved.nodes.size() > saved.nodes.size()) continue;
      std::size_t distance = saved.nodes.size() - each.saved.nodes.size();
      each.saved.edges.for_each_pair(
          saved.edges, [&](const auto* /*a*/, const auto* /*b*/) { return ++distance < least; });
      if (!in.charge(distance)) break;
      if (distance < least) nearest = &each;
      least = std::min(least, distance);
    }
    return nearest != nullptr ? *nearest : conversion();
  }

  static image note(scratch& owner, const Engine& graph, image saved) {
    conversions& all = owner.memo<conversions>();
    if (all.size() == 16) all.pop_front();
    return all.emplace_back(conversion{graph, std::move(saved)}).saved;
  }

  template <bool Open>
  static void set_nodes(loader& in, const plan& how, Engine& graph,
                        const sequence<typename Engine::slot>& nodes) {
    const auto mode = Engine::template mode<Open, typename Engine::key_type>();
    const auto old = std::exchange(graph.slots_, nodes);
    std::vector<node_number> changed;
    old.for_each_gap(nodes, [&](index_range a, index_range b) {
      // Pieces that are shared at other positions prove nothing.
      const bool is_aligned = a.last == b.last || b.last == nodes.size();
      const std::size_t last = is_aligned ? b.last : nodes.size();
      if (!in.charge((last - b.first) * (32 + sizeof(typename Engine::key_type)))) return false;
      for (std::size_t i = b.first; i < last; ++i) changed.push_back(static_cast<node_number>(i));
      return is_aligned;
    });
    if (!in.ok()) return;
    std::erase_if(changed, [&](node_number node) {
      if (node >= old.size() || !old.at(node)) return false;
      const bool stays =
          nodes.at(node) && graph.equivalent(old.at(node)->first, nodes.at(node)->first);
      if (!stays) remove(graph.numbers_, mode, old.at(node)->first);
      return stays;
    });
    for (const node_number node : changed) {
      const bool was_there = node < old.size() && old.at(node);
      if (node >= graph.edges_.limit() || (nodes.at(node) && !was_there)) {
        if constexpr (Engine::is_acyclic) graph.order_.place_last(graph.edges_, node);
        graph.edges_.restore_node(node);
      } else if (!was_there) {
        continue;
      }
      if (!nodes.at(node)) graph.edges_ = graph.edges_.without_node(node);
      if (nodes.at(node)) put(graph.numbers_, mode, {nodes.at(node)->first, node}, false);
    }
    if (graph.numbers_.size() != graph.edges_.size() || graph.edges_.limit() != nodes.size())
      in.refuse(how, "has a key twice");
  }

  static void add_edges(loader& in, const plan& how, Engine& graph,
                        const std::vector<number_pair>& added) {
    const auto is_node = [&](node_number node) {
      return node < graph.slots_.size() && graph.slots_.at(node);
    };
    for (const number_pair each : added) {
      if (!is_node(first_of(each)) || !is_node(second_of(each)))
        return void(in.damaged("an edge leads to no node"));
    }
    bool is_acyclic = true;
    if (graph.edges_.edge_count() == 0) {
      graph.edges_.set_edges(added);
      if constexpr (Engine::is_acyclic) {
        const compressed_rows parts = strong_components(graph.edges_);
        graph.order_ = ranking(parts.entries, graph.edges_.limit());
        is_acyclic = graph.order_.invariant(graph.edges_);
      }
    } else {
      if (!in.charge(
              std::min(2048 * added.size(), 64 * (added.size() + graph.edges_.edge_count()))))
        return;
      for (const number_pair each : added) {
        if constexpr (Engine::is_acyclic) {
          is_acyclic = is_acyclic && graph.order_.add_edge(graph.edges_, first_of(each),
                                                           second_of(each), nullptr);
        } else {
          graph.edges_.add_edge(first_of(each), second_of(each), nullptr);
        }
      }
    }
    if (!is_acyclic) in.refuse(how, "has a cycle in the file, which a dag cannot");
  }
};

template <keyed_graph G>
struct codec<G, shape::digraph> {
  using engine = graph_engine_of<G>;
  using image = digraph_image<engine>;

  static descriptor describe() { return codec<image>::describe(); }

  static void write(writer& out, const G& graph) {
    write_image(out, digraph_converter<engine>::to(out, access::engine_of(graph)));
  }

  static G make(loader& from, const plan& how, cursor& in) {
    if (holds_edges<typename engine::key_type> && from.puts_off_keys())
      return from.skip(how.type, in), G();
    const std::optional<image> saved = saving::make<image>(from, how, in);
    std::optional<engine> made =
        saved ? digraph_converter<engine>::from(from, how, *saved) : std::nullopt;
    if (!made || (frozen_collection<G> && !expect_frozen_nodes(from, *made))) return G();
    return G(from_engine{}, *std::move(made));
  }
};

template <class N, class E>
struct graph_image {
  static constexpr const char* name = "graph";
  static constexpr std::array field_names = {"nodes", "edges"};

  std::vector<N> nodes;
  std::vector<std::tuple<node_number, node_number, E>> edges;

  FIRN_DETAIL_FIELDS(nodes, edges);
};

template <class N, class E>
struct graph_rules {
  using image = graph_image<N, E>;

  static word identity(const graph<N, E>& whole) noexcept {
    return reinterpret_cast<word>(whole.empty() ? nullptr : whole.nodes().data());
  }

  /// As an image, but without copying the payloads.
  static void write(writer& out, const graph<N, E>& whole) {
    out.varint(whole.size());
    for (const auto& node : whole) saving::write(out, node->value());
    out.varint(whole.edge_count());
    for (const auto& node : whole) {
      for (const auto& edge : node->out_edges()) {
        out.varint(node->index());
        out.varint(edge.target()->index());
        saving::write(out, edge.value());
      }
    }
  }

  static std::optional<graph<N, E>> make(loader& from, const plan& how, cursor& in) {
    std::optional<image> saved = saving::make<image>(from, how, in);
    if (!saved || !from.charge((saved->nodes.size() * (200 + sizeof(N))) +
                               (saved->edges.size() * (100 + sizeof(E)))))
      return std::nullopt;
    graph_builder<N, E> builder;
    std::vector<node_id> ids;
    for (std::size_t i = 0; i < saved->nodes.size(); ++i)
      ids.push_back(builder.add_node(std::move(saved->nodes[i])));
    for (auto& [source, target, value] : saved->edges) {
      if (std::max(source, target) >= ids.size()) return from.damaged("an edge leads to no node");
      builder.add_edge(ids[source], ids[target], std::move(value));
    }
    return std::move(builder).freeze();
  }
};

template <class N, class E>
struct codec<graph<N, E>, shape::sealed> : shared_codec<graph<N, E>, graph_rules<N, E>> {};

template <class N, class E>
struct graph_builder_converter {
  static graph<N, E> to(const graph_builder<N, E>& builder) {
    detail::for_each_edge(builder, [](const auto& edge) {
      if (!edge.target()->is_frozen()) throw_not_frozen(edge.target());
    });
    return builder.freeze();
  }
  static graph_builder<N, E> from(const graph<N, E>& whole) { return whole.thaw(); }
};

template <class N, class E>
struct codec<graph_builder<N, E>, shape::opaque>
    : converting<graph_builder<N, E>, graph_builder_converter<N, E>> {};

template <class Kind>
struct codec<graph_id<Kind>, shape::opaque> : refused_codec<graph_id<Kind>> {
  static descriptor describe() {
    static_assert(sizeof(Kind*) == 0,
                  "Firn cannot save the id of a node or an edge, which holds in one process only. "
                  "Save the node's index().");
    return {type_kind::record};
  }
};

template <class N, class E>
struct codec<graph_node<N, E>, shape::opaque> : refused_codec<graph_node<N, E>> {
  static descriptor describe() {
    static_assert(
        sizeof(N) == 0,
        "Firn cannot save a node apart from its graph. Save the graph, and the node's index().");
    return {type_kind::record};
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_GRAPH_CODECS_H_
