// Looks up nodes and records, and forgets the dead.
//
// An entry may outlive its node, so each look-up checks its watch. `tidy` waits until the tables
// have grown by half, which makes its cost constant for each entry that is added.

#include <firn/src/save/format/node_cache.h>

namespace firn::detail::saving {

void node_cache::remember(const record_kind& kind, header* node, word shape, type_index type,
                          record_id id) {
  constexpr std::size_t most_recent = 64;
  std::shared_ptr<watch> life = watch_component(node);
  by_node_[node] = {life, type, id};
  by_id_[id] = {std::move(life), kind.identity, node, shape};
  if (kind.revise == nullptr) return;
  std::vector<record_id>& recent = recent_roots[type];
  if (kind.load != nullptr) recent.clear();  // Every piece of a sorted container comes here.
  if (recent.size() == most_recent)
    std::erase_if(recent, [this](record_id each) { return !is_alive(each); });
  if (recent.size() == most_recent)
    recent.erase(recent.begin(), recent.begin() + (most_recent / 2));
  recent.push_back(id);
}

record_id node_cache::id_of(header* node, type_index type) const {
  const auto found = by_node_.find(node);
  const bool is_valid =
      found != by_node_.end() && found->second.type == type && !found->second.life->has_expired();
  return is_valid ? found->second.id : 0;
}

loaded node_cache::node_of(record_id id, const record_kind& kind) const {
  const auto found = by_id_.find(id);
  if (found == by_id_.end()) return {};
  const loaded_as& known = found->second;
  if (known.kind != kind.identity || !known.life->try_retain()) return {};
  return {node_ptr::adopt(known.node), known.shape};
}

bool node_cache::is_alive(record_id id) const {
  const auto found = by_id_.find(id);
  return found != by_id_.end() && !found->second.life->has_expired();
}

known_node& node_cache::outline_of(header* node, type_index type) {
  outlined& found = outlines_[node];
  if (!found.life || found.type != type || found.life->has_expired())
    found = {watch_component(node), type, {}};
  return found.known;
}

void node_cache::tidy() {
  const auto size = [this] { return by_id_.size() + outlines_.size() + roots.size(); };
  if (size() <= tidy_at_) return;
  const auto is_dead = [](const auto& each) {
    return !each.second.life || each.second.life->has_expired();
  };
  boost::unordered::erase_if(by_node_, is_dead);
  boost::unordered::erase_if(outlines_, is_dead);
  boost::unordered::erase_if(by_id_, is_dead);
  boost::unordered::erase_if(roots, [this](const auto& each) { return !is_alive(each.second); });
  tidy_at_ = 256 + (size() * 3 / 2);
}

}  // namespace firn::detail::saving
