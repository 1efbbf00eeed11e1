// Finds a graph's strong components in topological order, and the edges into each node.
//
// The components are numbered by their first nodes before they are sorted. So their order does not
// depend on how the search went.

#include <firn/collections/graph/index.h>

#include <utility>

namespace firn::detail {

namespace {

/// Renumbers the components in order of each component's first node. Returns how many there are.
node_number number_by_first_node(std::vector<node_number>& component_of) {
  std::vector<node_number> numbers(component_of.size(), no_node);
  node_number count = 0;
  for (node_number& each : component_of) {
    if (numbers[each] == no_node) numbers[each] = count++;
    each = numbers[each];
  }
  return count;
}

/// Renumbers the `count` components in topological order, by Kahn's algorithm.
void sort_components(const compressed_rows& out, std::vector<node_number>& component_of,
                     node_number count) {
  const compressed_rows members = compressed_rows::grouping(component_of, count);
  compressed_rows successors;
  std::vector<node_number> in_degree(count);
  for (node_number component = 0; component < count; ++component) {
    for (const node_number member : members[component]) {
      for (const node_number target : out[member]) {
        if (component_of[target] == component) continue;
        successors.entries.push_back(component_of[target]);
        ++in_degree[component_of[target]];
      }
    }
    successors.end_row();
  }

  std::vector<node_number> order;
  order.reserve(count);
  for (node_number component = 0; component < count; ++component) {
    if (in_degree[component] == 0) order.push_back(component);
  }
  std::vector<node_number> rank(count);
  for (node_number next = 0; next < order.size(); ++next) {
    rank[order[next]] = next;
    for (const node_number successor : successors[order[next]]) {
      if (--in_degree[successor] == 0) order.push_back(successor);
    }
  }
  for (node_number& component : component_of) component = rank[component];
}

}  // namespace

graph_index::graph_index(const compressed_rows& out)
    : component_of(number_components(out).of_node),
      in(compressed_rows::grouping(out.entries, out.size())),
      in_places(out.entries.size()) {
  const node_number count = number_by_first_node(component_of);
  sort_components(out, component_of, count);
  members = compressed_rows::grouping(component_of, count);

  std::vector<std::pair<node_number, node_number>> origins;
  origins.reserve(out.entries.size());
  for (node_number source = 0; source < out.size(); ++source) {
    for (node_number place = 0; place < out[source].size(); ++place)
      origins.emplace_back(source, place);
  }
  for (std::size_t i = 0; i < in_places.size(); ++i) {
    const auto [source, place] = origins[in.entries[i]];
    in.entries[i] = source;
    in_places[i] = place;
  }
}

std::vector<std::size_t> graph_index::internal_edges(const compressed_rows& out) const {
  std::vector<std::size_t> counts(members.size());
  for (std::size_t source = 0; source < out.size(); ++source) {
    const node_number home = component_of[source];
    for (const node_number target : out[source])
      counts[home] += std::size_t{component_of[target] == home};
  }
  return counts;
}

}  // namespace firn::detail
