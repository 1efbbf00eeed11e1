// Finds a relative for a keyed container, and the entries by which the two differ.
//
// Of the candidates that are loaded already, only the first is compared. If there is none, or it
// differs too much, the container is built from nothing.

#include <firn/src/save/format/unshared.h>
#include <firn/src/save/load/map_loader.h>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <ranges>

namespace firn::detail::saving {

bool map_loader::needs_every_piece(record_id id, binding& how, bool is_root) {
  const auto has_links = [](const plan::step& each) { return each.into->file->has_links; };
  const auto& parts = how.how->steps;
  if (std::ranges::none_of(parts, has_links)) return false;
  // A key with links could not be removed, unless all that it links to were loaded too.
  if (!is_root || owner_.cache_ == nullptr || has_links(parts.front())) return true;
  std::optional<difference> found = from_relative(id, how);
  // An entry on a cycle tells the loader that it is, only when its piece has its turn.
  const auto leads_on = [](const entry_run& run) {
    for (cursor rest = run.at; rest.links.left() != 0;) {
      if (rest.link() >= rest.self) return true;
    }
    return false;
  };
  if (!found || std::ranges::any_of(found->added, leads_on)) return true;
  for (const entry_run& each : found->added) owner_.scan_entries(*how.how, each);
  prepared_.emplace(std::pair(id, &how), *std::move(found));
  return false;
}

loaded map_loader::load(record_id root, binding& how) {
  std::optional<difference> found;
  if (const auto ready = prepared_.find({root, &how}); ready != prepared_.end()) {
    found = ready->second;  // It stays, since a cycle may be loaded twice.
  } else {
    found = from_relative(root, how);
  }
  if (!found) found = from_nothing(root, how);

  bool is_base = true;
  loaded result =
      how.kind->revise(owner_, *how.how, found->base, found->removed, found->added, is_base);
  owner_.throw_if_stopped();
  if (!is_base) unusable_.insert(root);
  if (found->new_pieces.size() > 1) {
    for (const record_id each : found->new_pieces) roots()[each] = root;
  }
  latest_[&how] = root;
  return result;
}

record map_loader::piece_at(record_id id, const binding& how) {
  const record found = owner_.source_.read(id);
  found.expect(how.how->type, true);
  // Not memory, but work that a file could otherwise have repeated without end.
  owner_.claim(16 + found.content.links.left() + (found.content.left() / 4));
  if (found.form == record_form::group && found.content.links.left() == 0)
    fail_damaged("a piece is empty");
  return found;
}

loaded map_loader::loaded_root(record_id id, binding& how) {
  if (id == 0 || unusable_.contains(id)) return {};
  const loader::need* found = owner_.find_need(id, &how);
  if (found != nullptr && found->result.node.target() != nullptr) return owner_.result_of(*found);
  const bool may_use_cache = owner_.cache_ != nullptr && !how.how->part().file->has_links;
  return may_use_cache && owner_.source_.has(id) ? owner_.cached(id, how) : loaded();
}

/// Of the containers that the store has met lately, the latest that has most of this one's pieces.
record_id map_loader::nearest_in_memory(record_id root, const binding& how) {
  std::set<record_id> pieces;
  if (const record top = piece_at(root, how); top.form == record_form::group)
    top.for_each_link([&](record_id each) { pieces.insert(each); });
  record_id nearest = 0;
  std::size_t most = 0;
  for (const record_id id : owner_.cache_->recent_roots[how.how->type] | std::views::reverse) {
    if (nearest != 0 && most + 1 >= pieces.size()) break;
    if (!owner_.cache_->is_alive(id) || !owner_.source_.has(id)) continue;
    std::size_t shared = 0;
    owner_.source_.read(id).for_each_link([&](record_id each) { shared += pieces.count(each); });
    if (nearest == 0 || shared > most) nearest = id;
    most = std::max(most, shared);
  }
  return nearest;
}

std::optional<map_loader::difference> map_loader::from_relative(record_id root, binding& how) {
  std::vector<record_id> candidates;
  piece_roots seen;
  for (std::vector<record_id> work = {root}; !work.empty() && !roots().empty();) {
    const record_id id = work.back();
    work.pop_back();
    if (const auto found = roots().find(id); found != roots().end()) {
      candidates.push_back(found->second);
    } else if (!seen.emplace(id, root).second) {
      fail_damaged("a key occurs twice");
    } else if (record piece = piece_at(id, how); piece.form == record_form::group) {
      while (piece.content.links.left() != 0) work.push_back(piece.content.earlier_link());
    }
  }
  std::ranges::sort(candidates, std::greater());
  const auto is_loaded = [&](record_id id) {
    return id != root && loaded_root(id, how).node.target() != nullptr;
  };
  if (owner_.cache_ != nullptr && std::ranges::none_of(candidates, is_loaded))
    candidates.push_back(nearest_in_memory(root, how));
  candidates.push_back(latest_[&how]);

  for (const record_id id : candidates) {
    loaded base = id != root ? loaded_root(id, how) : loaded();
    if (base.node.target() == nullptr) continue;
    std::optional<difference> found = between(id, root, how);
    if (found) found->base = std::move(base);
    return found;
  }
  return std::nullopt;
}

std::optional<map_loader::difference> map_loader::between(record_id base, record_id root,
                                                          const binding& how) {
  difference found;
  std::array<std::vector<saved_entry>, 2> entries;
  std::array<std::size_t, 2> pending = {1, 1};
  const bool is_complete = for_each_unshared_node(
      base, root, std::identity(), [&](record_id id, unsigned side, auto push) {
        record piece = piece_at(id, how);
        --pending[side];
        if (side == 1) found.new_pieces.push_back(id);
        if (piece.form == record_form::run) append_entries(owner_.types(), piece, entries[side]);
        for (; piece.form == record_form::group && piece.content.links.left() != 0; ++pending[side])
          push(piece.content.earlier_link());
        // A much larger base is no use, and the rest of it need not be read.
        return pending[1] != 0 || entries[0].size() <= (2 * entries[1].size()) + 64;
      });
  if (!is_complete) return std::nullopt;
  const bool shares_pieces = pending[1] != 0;

  // Most entries of a changed piece are as they were, and must be left alone to stay shared.
  std::vector<std::pair<std::uint64_t, const saved_entry*>> old;
  old.reserve(entries[0].size());
  for (const saved_entry& each : entries[0]) old.emplace_back(each.hash(), &each);
  std::ranges::sort(old);
  std::vector<bool> stays(old.size());
  for (const saved_entry& each : entries[1]) {
    const auto twin =
        std::ranges::lower_bound(old, each.hash(), {}, [](const auto& x) { return x.first; });
    const auto index = static_cast<std::size_t>(twin - old.begin());
    if (twin != old.end() && !stays[index] && *twin->second == each) {
      stays[index] = true;
    } else {
      found.added.push_back({each.start, 1});
    }
  }
  for (std::size_t i = 0; i < old.size(); ++i) {
    if (!stays[i]) found.removed.push_back({old[i].second->start, 1});
  }
  if (!shares_pieces && 2 * found.removed.size() > old.size()) return std::nullopt;
  return found;
}

map_loader::difference map_loader::from_nothing(record_id root, const binding& how) {
  difference found;
  found.new_pieces = {root};
  for (std::size_t next = 0; next < found.new_pieces.size(); ++next) {
    record piece = piece_at(found.new_pieces[next], how);
    owner_.claim(2 * sizeof(entry_run));
    if (piece.form == record_form::run) {
      const std::size_t count = begin_run(piece.content);
      found.added.push_back({piece.content, count});
    }
    while (piece.form == record_form::group && piece.content.links.left() != 0)
      found.new_pieces.push_back(piece.content.earlier_link());
    // Groups that each have the next twice would go on doubling.
    if (next >= 64 && std::has_single_bit(next)) {
      std::vector<record_id> sorted = found.new_pieces;
      std::ranges::sort(sorted);
      if (std::ranges::adjacent_find(sorted) != sorted.end()) fail_damaged("a key occurs twice");
    }
  }
  return found;
}

}  // namespace firn::detail::saving
