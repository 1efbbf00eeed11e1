// Draws each strong component of the types as a cluster, with its level and whether it is acyclic,
// cyclic or open. Edges between clusters are dashed.

#include <firn/src/text/dot.h>
#include <firn/src/text/type_dot.h>

#include <algorithm>
#include <ostream>
#include <string>

namespace firn::detail {
namespace {

/// A component's level is the length of the longest chain of its referrers.
std::vector<std::size_t> levels(const adjacency_lists& edges, const condensation& parts) {
  std::vector<std::size_t> level(parts.members.size());
  for (std::size_t from = level.size(); from-- > 0;) {
    for (const std::size_t member : parts.members[from]) {
      for (const std::size_t target : edges[member]) {
        const std::size_t to = parts.component_of[target];
        if (to != from) level[to] = std::max(level[to], level[from] + 1);
      }
    }
  }
  return level;
}

const char* kind_of(const type_closure& types, std::span<const std::size_t> members) {
  type_place place = type_place::acyclic;
  for (const std::size_t member : members) place = std::max(place, place_type(types.nodes[member]));
  if (place == type_place::acyclic) return "acyclic";
  return place == type_place::open ? "open" : "cyclic";
}

}  // namespace

void write_types_as_dot(std::ostream& out, std::span<const type_node> roots) {
  const std::vector<type_node> chosen =
      roots.empty() ? placed_types() : std::vector(roots.begin(), roots.end());
  const type_closure types(chosen, known_derivations());
  const condensation parts = condense(types.edges);
  const std::vector<std::size_t> level = levels(types.edges, parts);

  using std::to_string;  // Unlike `<<`, it ignores the stream's locale and flags.
  out << "digraph {\n";
  for (std::size_t i = level.size(); i-- > 0;) {
    out << "  subgraph cluster_" << to_string(i) << " {\n    label=\"level " << to_string(level[i])
        << ", " << kind_of(types, parts.members[i]) << "\";\n";
    for (const std::size_t member : parts.members[i]) {
      out << "    " << to_string(member)
          << " [label=" << dot_quote(readable_name(types.facts[member].mangled_name)) << "];\n";
    }
    out << "  }\n";
  }
  for (std::size_t from = 0; from < types.edges.size(); ++from) {
    for (const std::size_t to : types.edges[from]) {
      const bool inside = parts.component_of[from] == parts.component_of[to];
      out << "  " << to_string(from) << " -> " << to_string(to)
          << (inside ? ";\n" : " [style=dashed];\n");
    }
  }
  out << "}\n";
}

}  // namespace firn::detail
