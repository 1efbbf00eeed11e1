// One random update of a `digraph`, a `dag` or a builder, beside the same of two `std::map`s.

#ifndef FIRN_TESTS_SUPPORT_DIGRAPH_PROGRAM_H_
#define FIRN_TESTS_SUPPORT_DIGRAPH_PROGRAM_H_

#include <firn/dag.h>

#include <map>
#include <utility>
#include <vector>

#include "support/elements.h"

namespace firn::test {

/// Keys and payloads are numbers. Where a graph has no payloads, they are all 0.
struct graph_model {
  std::map<int, int> nodes;
  std::map<std::pair<int, int>, int> edges;

  bool operator==(const graph_model&) const = default;

  /// The fewest edges from `start` to each node that it reaches.
  [[nodiscard]] std::map<int, int> distances(int start) const {
    std::map<int, int> found = {{start, 0}};
    std::vector<int> queue = {start};
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (auto at = edges.lower_bound({queue[i], 0});
           at != edges.end() && at->first.first == queue[i]; ++at) {
        if (found.emplace(at->first.second, found[queue[i]] + 1).second)
          queue.push_back(at->first.second);
      }
    }
    return found;
  }
};

template <class G>
inline constexpr bool has_values = !std::same_as<typename G::edge_value_type, std::monostate>;

template <class G>
inline constexpr bool is_dag = requires(const G& g) { g.topological_order(); };

inline int number_in(std::monostate /*none*/) { return 0; }
inline int number_in(int value) { return value; }

template <class G>
graph_model model_of(const G& actual) {
  graph_model seen;
  for (const auto& key : actual) seen.nodes[key] = number_in(actual.at(key));
  for (const auto& [from, to, value] : actual.edges()) seen.edges[{from, to}] = number_in(value);
  return seen;
}

template <class G>
bool matches(const G& actual, const graph_model& expected) {
  return is_sound(actual) && actual.size() == expected.nodes.size() &&
         actual.edge_count() == expected.edges.size() && model_of(actual) == expected;
}

struct graph_update {
  enum : unsigned { add_edge, set_edge, remove_edge, add_node, remove_node };

  /// Node 0 gets many edges in both directions, and so becomes a hub.
  template <class Random>
  graph_update(Random& random, int keys, bool with_values, const graph_model& now) {
    const auto choice = unsigned(random() % 32);
    const auto any = [&] { return random() % 3 == 0 ? 0 : int(random() % unsigned(keys)); };
    kind = choice < 14   ? add_edge
           : choice < 22 ? set_edge
           : choice < 27 ? remove_edge
           : choice < 30 ? add_node
                         : remove_node;
    from = kind == remove_node ? int(random() % unsigned(keys)) : any();
    to = any();
    value = with_values ? int(random() % 100) : 0;
    if (const auto near = now.edges.lower_bound({from, to});
        kind == remove_edge && near != now.edges.end())
      std::tie(from, to) = near->first;
  }

  [[nodiscard]] bool closes_cycle(const graph_model& model) const {
    return kind <= set_edge && model.distances(to).contains(from);
  }

  void to_model(graph_model& model) const {
    if (kind <= set_edge) {
      model.nodes.insert({{from, 0}, {to, 0}});
      model.edges.insert({{from, to}, 0});
    }
    if (kind == set_edge) model.edges[{from, to}] = value;
    if (kind == remove_edge) model.edges.erase({from, to});
    if (kind == add_node) model.nodes[from] = value;
    if (kind == remove_node) {
      model.nodes.erase(from);
      std::erase_if(model.edges, [&](auto& each) {
        return each.first.first == from || each.first.second == from;
      });
    }
  }

  /// `graph` may be an rvalue, or a builder.
  template <class G>
  auto to_graph(G&& graph) const {
    using plain = std::remove_cvref_t<G>;
    const auto payload = [&] {
      if constexpr (has_values<plain>) {
        return value;
      } else {
        return std::monostate();
      }
    }();
    if (kind == add_edge) return std::forward<G>(graph).add_edge(from, to);
    if (kind == set_edge) return std::forward<G>(graph).add_edge(from, to, payload);
    if (kind == remove_edge) return std::forward<G>(graph).remove_edge(from, to);
    if (kind == add_node) return std::forward<G>(graph).add_node(from, payload);
    return std::forward<G>(graph).remove_node(from);
  }

  unsigned kind;
  int from;
  int to;
  int value;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_DIGRAPH_PROGRAM_H_
