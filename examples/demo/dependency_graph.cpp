#include "dependency_graph.h"

#include <absl/container/flat_hash_map.h>

#include <utility>
#include <vector>

namespace demo {

dependencies build_dependencies(std::span<const package> packages, providers others) {
  firn::digraph_builder<std::string> builder;
  absl::flat_hash_map<absl::string_view, std::vector<absl::string_view>> provided_by;
  for (const package& each : packages) {
    builder.add_node(each.name);
    if (others == providers::ignored) continue;
    for (const std::string& name : each.provides) provided_by[name].emplace_back(each.name);
  }

  for (const package& each : packages) {
    for (const std::string& need : each.needs) {
      if (builder.contains(need)) builder.add_edge(each.name, need);
      const auto found = provided_by.find(need);
      if (found == provided_by.end()) continue;
      for (const absl::string_view provider : found->second) builder.add_edge(each.name, provider);
    }
  }
  return std::move(builder).freeze();
}

}  // namespace demo
