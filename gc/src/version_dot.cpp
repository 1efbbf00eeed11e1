#include <firn/gc/version_tree.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <mutex>
#include <ostream>
#include <string>

namespace firn::detail {

std::vector<delta_sketch> sketch_family(version chosen) {
  std::vector<delta_sketch> sketch;
  if (chosen.home == nullptr) return sketch;
  std::vector<const delta*> nodes;
  boost::unordered_flat_map<const delta*, std::size_t> position_of;
  const auto add = [&](const delta* node) {
    const auto [entry, is_new] = position_of.emplace(node, nodes.size());
    if (is_new) nodes.push_back(node);
    return entry->second;
  };

  const std::lock_guard guard(*chosen.home);
  for (const delta* node = chosen.home->held; node != nullptr; node = node->next) add(node);
  while (sketch.size() < nodes.size()) {
    const delta* node = nodes[sketch.size()];
    sketch.push_back({add(node->is_root() ? node : node->parent()), node->index, node->has_value,
                      node->handles.load(std::memory_order_relaxed) != 0, node == chosen.node});
  }
  return sketch;
}

void write_family_as_dot(std::ostream& out, version chosen) {
  const std::vector<delta_sketch> sketch = sketch_family(chosen);
  using std::to_string;  // Unlike `<<`, it ignores the stream's locale and flags.
  out << "digraph {\n  rankdir=BT;\n";
  for (std::size_t i = 0; i < sketch.size(); ++i) {
    const delta_sketch& node = sketch[i];
    const bool is_root = node.parent == i;
    const std::string label = node.has_value ? '[' + to_string(node.index) + ']' : "same";
    out << "  " << to_string(i) << " [label=\"" << (is_root ? "master\", shape=box" : label + '"')
        << (node.live ? "" : ", style=dashed") << (node.chosen ? ", penwidth=3" : "") << "];\n";
    if (!is_root) out << "  " << to_string(i) << " -> " << to_string(node.parent) << ";\n";
  }
  out << "}\n";
}

}  // namespace firn::detail
