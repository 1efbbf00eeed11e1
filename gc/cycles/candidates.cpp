// Keeps a thread's lists of candidates. Listing never fails: an object for which there is no memory
// is *spilled*, onto a chain through the headers themselves.

#include <firn/gc/cycles/candidates.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/object/object_type.h>

#include <algorithm>
#include <utility>

namespace firn::detail {

constinit thread_local candidate_lists* lists = nullptr;

namespace {

constinit thread_local header* spilled = nullptr;

header* after(const header* object) noexcept {
  return reinterpret_cast<header*>(word{object->link} - 1);
}

void link_spilled(header* object, const header* next) noexcept {
  object->set_link(reinterpret_cast<word>(next) + 1);
}

template <std::invocable<candidate_lists&> Choose>
void add_or_spill(header* object, Choose choose) noexcept {
  collect_at_exit();
  try {
    if (lists == nullptr) {
      lists = new candidate_lists;
      pace.edited = &lists->edited.slots();
    }
    choose(*lists).add(object);
  } catch (...) {
    link_spilled(object, std::exchange(spilled, object));
  }
}

}  // namespace

void candidate_list::add(header* object) {
  if (try_list(slots_, object)) return;
  if (slots_.size() >= compact_at_) compact();
  slots_.push(object);
  object->set_link(reinterpret_cast<word>(&slots_.top()));
}

bool candidate_list::trim() noexcept {
  slots_.pop_equal(nullptr);
  compact_at_ = std::min(compact_at_, 4 * slots_.size());
  return slots_.empty();
}

std::size_t candidate_list::count() const noexcept {
  std::size_t objects = 0;
  for_each([&](header* /*object*/) { ++objects; });
  return objects;
}

header* candidate_list::middle() noexcept {
  if (trim()) return nullptr;
  header* found = slots_.from_bottom(slots_.size() / 2);
  if (found == nullptr) {
    std::size_t left = (count() + 1) / 2;
    for_each([&](header* object) { found = left-- == 1 ? object : found; });
  }
  return found;
}

/// Runs when the list has grown fourfold, which bounds the holes at amortised O(1).
void candidate_list::compact() {
  if (2 * count() < slots_.size()) {
    page_stack<header*> kept;
    for_each([&](header* object) { kept.push(object); });
    slots_ = std::move(kept);
    slots_.for_each([](header* const& slot) { slot->set_link(reinterpret_cast<word>(&slot)); });
  }
  compact_at_ = 4 * slots_.size();
}

void add_edited(header* object) noexcept {
  add_or_spill(object, [](candidate_lists& all) -> candidate_list& { return all.edited; });
}

void add_dropped(header* object) noexcept {
  const auto component = static_cast<std::size_t>(place_of(object));
  const auto readable = static_cast<std::size_t>(type_of(object).readable);
  add_or_spill(object, [&](candidate_lists& all) -> candidate_list& {
    if (all.dropped.size() <= component) all.dropped.resize(component + 1);
    candidate_list& list = all.dropped[component][readable];
    all.many_dropped = all.many_dropped || list.is_long();
    return list;
  });
}

header* take_spilled() noexcept {
  return spilled != nullptr ? std::exchange(spilled, after(spilled)) : nullptr;
}

bool has_spilled() noexcept { return spilled != nullptr; }

void unlist_spilled(header* object) noexcept {
  if (object == spilled) {
    take_spilled();
    return;
  }
  header* before = spilled;
  while (after(before) != object) before = after(before);
  link_spilled(before, after(object));
}

std::size_t count_candidates() noexcept {
  std::size_t count = 0;
  for (const header* each = spilled; each != nullptr; each = after(each)) ++count;
  if (lists == nullptr) return count;
  for (const candidate_lists::bucket& bucket : lists->dropped) {
    for (const candidate_list& list : bucket) count += list.count();
  }
  return count + lists->edited.count();
}

void trim_candidates() noexcept {
  if (lists == nullptr) return;
  lists->edited.trim();
  if (!std::exchange(lists->many_dropped, false)) return;
  for (candidate_lists::bucket& bucket : lists->dropped) {
    for (candidate_list& list : bucket) {
      list.trim();
      lists->many_dropped = lists->many_dropped || list.is_long();
    }
  }
}

void shrink_candidates() noexcept {
  if (!can_start_collection() || count_candidates() != 0) return;
  pace.edited = nullptr;
  delete std::exchange(lists, nullptr);
}

}  // namespace firn::detail
