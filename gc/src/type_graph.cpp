#include <firn/gc/digraph.h>
#include <firn/gc/dot.h>
#include <firn/gc/object_type.h>
#include <firn/gc/type_graph.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <ostream>
#include <string>
#include <utility>

namespace firn::detail {
namespace {

/// Some types, and all that they reach.
struct closure {
  std::vector<type_node> nodes;
  std::vector<type_facts> facts;
  digraph edges;

  explicit closure(std::span<const type_node> roots) {
    std::map<type_node, std::size_t> index_of;
    const auto add = [&](type_node node) {
      const auto [entry, is_new] = index_of.emplace(node, nodes.size());
      if (is_new) nodes.push_back(node);
      return entry->second;
    };
    for (const type_node root : roots) add(root);
    while (facts.size() < nodes.size()) {
      facts.push_back(nodes[facts.size()]());
      auto& out = edges.emplace_back();
      for (const type_node target : facts.back().targets) {
        if (target == nullptr) continue;
        if (const std::size_t to = add(target); std::ranges::count(out, to) == 0) out.push_back(to);
      }
    }
  }
};

class registry {
 public:
  type_place place(type_node type) {
    if (!places_.contains(type)) {
      const closure types({&type, 1});
      const condensation parts = condense(types.edges);
      for (std::size_t i = 0; i < parts.members.size(); ++i) {
        place_component(types, parts.members[i], parts.cyclic[i]);
      }
    }
    return places_.at(type);
  }

  [[nodiscard]] std::vector<type_node> all() const { return in_order_; }

 private:
  /// All that the component reaches has been placed. Safe to repeat after an exception.
  void place_component(const closure& types, std::span<const std::size_t> members, bool cyclic) {
    type_place place;
    bool open = false;
    for (const std::size_t member : members) {
      place.fragile = place.fragile || types.facts[member].fragile;
      for (const type_node target : types.facts[member].targets) {
        const auto known = places_.find(target);
        open = open || target == nullptr ||
               (known != places_.end() && known->second.component == type_place::open);
      }
    }
    if (open) {
      place = {type_place::open, true};
    } else if (cyclic) {
      place.component = number_for(types, members);
    }
    for (const std::size_t member : members) {
      if (places_.emplace(types.nodes[member], place).second) {
        in_order_.push_back(types.nodes[member]);
      }
    }
  }

  /// Shared libraries may each have their own copy of a type, and a cycle may mix their objects.
  /// So components go by name. Unrelated types that happen to share one are merely scanned
  /// together.
  std::uint32_t number_for(const closure& types, std::span<const std::size_t> members) {
    std::string name = types.facts[members.front()].mangled_name;
    for (const std::size_t member : members) {
      name = std::min<std::string>(name, types.facts[member].mangled_name);
    }
    const auto next = static_cast<std::uint32_t>(type_place::open + 1 + numbers_.size());
    return numbers_.emplace(std::move(name), next).first->second;
  }

  std::map<type_node, type_place> places_;
  std::map<std::string, std::uint32_t> numbers_;
  std::vector<type_node> in_order_;
};

constinit std::mutex registry_mutex;

registry& the_registry() {
  static auto* const instance = new registry;  // Never destroyed: types are made after `main` too.
  return *instance;
}

/// A component's level is the length of the longest chain of its referrers.
std::vector<std::size_t> levels(const digraph& edges, const condensation& parts) {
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

const char* kind_of(type_place place) {
  if (place.component == type_place::acyclic) return "acyclic";
  return place.component == type_place::open ? "open" : "cyclic";
}

}  // namespace

type_place place_type(type_node type) {
  const std::lock_guard lock(registry_mutex);
  return the_registry().place(type);
}

void write_types_as_dot(std::ostream& out, std::span<const type_node> roots) {
  std::vector<type_node> chosen(roots.begin(), roots.end());
  if (chosen.empty()) {
    const std::lock_guard lock(registry_mutex);
    chosen = the_registry().all();
  }
  const closure types(chosen);
  const condensation parts = condense(types.edges);
  const std::vector<std::size_t> level = levels(types.edges, parts);

  using std::to_string;  // Unlike `<<`, it ignores the stream's locale and flags.
  out << "digraph {\n";
  for (std::size_t i = level.size(); i-- > 0;) {
    out << "  subgraph cluster_" << to_string(i) << " {\n    label=\"level " << to_string(level[i])
        << ", " << kind_of(place_type(types.nodes[parts.members[i].front()])) << "\";\n";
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
