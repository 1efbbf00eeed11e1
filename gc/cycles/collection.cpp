// Chooses the roots of each scan, and destroys what trial deletion finds. No other collection
// starts on the thread while one lives.

#include <firn/gc/cycles/candidates.h>
#include <firn/gc/cycles/collection.h>
#include <firn/gc/object/object_type.h>

#include <algorithm>

namespace firn::detail {

constinit thread_local cycle_statistics my_cycle_totals;

collection::~collection() {
  --pace.pauses;
  my_cycle_totals.collections += report_.scanned != 0 ? 1 : 0;
  my_cycle_totals.scanned += report_.scanned;
  my_cycle_totals.freed += report_.freed;
}

bool collection::scan_dropped() noexcept {
  const std::size_t freed_before = report_.freed;
  constexpr auto open = static_cast<std::size_t>(type_place::open);
  scan_component(open);
  for (std::size_t i = lists != nullptr ? lists->dropped.size() : 0; i > open + 1;)
    scan_component(--i);
  if (rules_.now == moment::settled) {  // Any earlier, one that cannot be read would spill again.
    while (header* root = take_spilled())
      scan({&root, 1}, {.now = rules_.now, .keep_edited = false});
  }
  return report_.freed != freed_before;
}

bool collection::scan_all() noexcept {
  while (header* object = lists != nullptr ? lists->edited.take() : nullptr) add_dropped(object);
  return scan_dropped();
}

void collection::scan_from(std::span<header* const> roots) noexcept {
  for (header* root : roots) {
    if ((root->get() & bits::listed) != 0) unlist(root);
  }
  scan(roots, rules_);
}

collection::verdict collection::probe_edited(std::size_t budget) noexcept {
  header* middle = lists != nullptr ? lists->edited.middle() : nullptr;
  if (middle == nullptr) return verdict::scan;
  if (type_of(middle).readable > rules_.now) return verdict::unreadable;
  const std::size_t count = lists->edited.slots().size();
  unlist(middle);
  const trial_result result = scan({&middle, 1}, {.now = rules_.now, .limit = budget});
  if (result.freed == 0 && result.put_off) return verdict::unreadable;
  return result.freed != 0 || std::max(result.wasted, count) < budget ? verdict::scan
                                                                      : verdict::leave;
}

std::optional<moment> collection::awaited() const noexcept {
  for (auto later = static_cast<std::size_t>(rules_.now) + 1; lists != nullptr && later < moments;
       ++later) {
    for (candidate_lists::bucket& bucket : lists->dropped) {
      if (!bucket[later].trim()) return static_cast<moment>(later);
    }
  }
  if (rules_.now != moment::settled && has_spilled()) return moment::settled;
  return std::nullopt;
}

void collection::scan_component(std::size_t component) noexcept {
  if (lists == nullptr || component >= lists->dropped.size()) return;
  // Looked up each time, because the scan may add a bucket.
  const auto readable = [&] {
    return std::span(lists->dropped[component]).first(static_cast<std::size_t>(rules_.now) + 1);
  };
  if (std::ranges::all_of(readable(), &candidate_list::trim)) return;
  const auto roots = [&](auto visit) {
    for (const candidate_list& list : readable()) list.for_each(visit);
  };
  const trial_result result = find_garbage(roots, rules_);
  for (candidate_list& list : readable()) {
    while (list.take() != nullptr) {
    }
  }
  finish(result);
}

trial_result collection::scan(std::span<header* const> roots, trial_rules rules) noexcept {
  const trial_result result =
      find_garbage([roots](auto visit) { std::ranges::for_each(roots, visit); }, rules);
  finish(result);
  return result;
}

void collection::finish(const trial_result& result) noexcept {
  report_.scanned += result.scanned;
  report_.freed += result.freed;
  wasted_ += result.wasted;
  destroy_garbage(result.garbage);
}

}  // namespace firn::detail
