// Uses an entry that the schema had before if it is alike in every part, and otherwise adds one.
//
// Types may contain themselves. So a pair is assumed to be alike while its parts are compared, and
// the assumptions are kept only if all of them hold.

#include <firn/src/save/write/type_table.h>

namespace firn::detail::saving {

namespace {

/// With no parts yet.
type_entry entry_for(const descriptor& ours) {
  const class_code* named = ours.kind == type_kind::record ? saved_class(ours.type) : nullptr;
  if (named != nullptr) return {ours.kind, 1, std::string(named->name), {}};
  return {ours.kind, static_cast<std::uint8_t>(ours.detail), ours.name, {}};
}

/// A collection, its builder and whatever converts to it must have the entry that its pieces have.
const descriptor& canonical(describer type) {
  const descriptor& ours = type();
  return ours.target != nullptr && ours.target->is_piece ? ours.target->type() : ours;
}

}  // namespace

type_index type_table::add_all(describer type) {
  const type_index index = asked_[type] = add(type);
  types_.settle();
  return index;
}

type_index type_table::add(describer type) {
  const descriptor& ours = canonical(type);
  const type_label* const label = ours.type.label();
  if (const auto found = known_.find(label); found != known_.end()) return found->second;
  for (type_index index = 0; index < old_size_; ++index) {
    assignment assumed;
    if (!is_alike(type, index, assumed)) continue;
    known_.insert(assumed.begin(), assumed.end());
    return index;
  }
  const type_index index = known_[label] = types_.add(entry_for(ours));
  for (const descriptor::part& each : ours.parts)
    types_.add_part(index, {each.name, add(each.type)});
  return index;
}

bool type_table::is_alike(describer type, type_index index, assignment& assumed) const {
  const descriptor& ours = canonical(type);
  const type_label* const label = ours.type.label();
  if (const auto found = known_.find(label); found != known_.end()) return found->second == index;
  const type_entry& theirs = types_[index];
  if (ours.kind != theirs.kind || ours.parts.size() != theirs.parts.size()) return false;
  if (const auto [found, is_new] = assumed.emplace(label, index); !is_new)
    return found->second == index;
  if (const type_entry head = entry_for(ours);
      head.detail != theirs.detail || head.name != theirs.name)
    return false;
  return std::ranges::equal(ours.parts, theirs.parts, [&](const auto& a, const auto& b) {
    return a.name == b.name && is_alike(a.type, b.type, assumed);
  });
}

}  // namespace firn::detail::saving
