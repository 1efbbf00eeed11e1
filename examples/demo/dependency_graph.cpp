#include "dependency_graph.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <utility>

namespace demo {

firn::graph_builder<std::string> build_dependency_graph(std::span<const package> packages) {
  firn::graph_builder<std::string> builder;

  absl::flat_hash_map<absl::string_view, firn::node_id> ids;
  for (const package& each : packages) {
    if (!ids.contains(each.name)) ids[each.name] = builder.add_node(each.name);
  }

  absl::flat_hash_set<std::pair<firn::node_id, firn::node_id>> linked;
  for (const package& each : packages) {
    const firn::node_id from = ids.at(each.name);
    for (const std::string& need : each.needs) {
      const auto to = ids.find(need);
      if (to != ids.end() && linked.emplace(from, to->second).second) {
        builder.add_edge(from, to->second);
      }
    }
  }
  return builder;
}

}  // namespace demo
