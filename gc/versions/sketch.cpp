// Copies the shape of a family of versions, to be drawn.

#include <firn/gc/versions/version_tree.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <mutex>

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

}  // namespace firn::detail
