// When a thread collects. What it may read then is in moment.h, and how it scans in collection.h.
//
// Pace. A collection that finds s objects and slots alive is followed by 2s of credit without one.
// An object with edges costs one, and so do 64 bytes. So scanning is O(1) for each of those, and
// garbage stays in proportion to what is live.
//
// Edited objects. Nearly all of them are live parts of something being built, so they are not
// scanned on that schedule. Each time the credit spent since they were last scanned has doubled,
// one of them is probed on a small budget. All are scanned if it is garbage, or if that looks
// cheap.
//
// What a run cannot read is owed, and gets a run of its own at the first moment that will do. No
// cycle is made without a first edit, so settled moments keep coming for as long as garbage does.

#include <firn/gc/cycles/candidates.h>
#include <firn/gc/cycles/collection.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/heap/sweeper.h>
#include <firn/gc/object/errors.h>
#include <firn/gc/object/handle_tag.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

namespace firn::detail {
namespace {

constexpr std::ptrdiff_t credit_per_probe_step = 64;

/// Taken off the credit to make every poll call in.
constexpr std::ptrdiff_t urgency = std::ptrdiff_t{1} << 60;

enum class demand : std::uint8_t { none, dropped, everything };

/// Picks the first edits that count as settled. An element's destructor that edits a neighbour has
/// made nothing, and most often follows a drop, so those are passed over as a courtesy. But not for
/// ever, or a loop that always drops before it edits would keep its garbage.
class first_edit_filter {
 public:
  void saw_make() noexcept { last_ = event::make; }
  void saw_drop() noexcept { last_ = last_ == event::edit ? event::edit : event::drop; }

  bool accepts() noexcept {
    const event last = std::exchange(last_, event::edit);
    if (last == event::edit || (last == event::drop && ++passed_over_ < patience)) return false;
    passed_over_ = 0;
    return true;
  }

 private:
  enum class event : std::uint8_t { edit, make, drop };
  static constexpr int patience = 64;

  event last_ = event::edit;
  int passed_over_ = 0;
};

struct schedule {
  cycle_policy policy = cycle_policy::automatic;
  demand wanted = demand::none;
  std::optional<moment> owed;
  bool probe_owed = false;
  bool urgent = false;
  bool exit_armed = false;
  int payers = 0;
  first_edit_filter first_edits;
  std::ptrdiff_t allowance = least_credit;
  std::ptrdiff_t edited_age = 0;  // Credit spent since the edited objects were scanned.
  std::ptrdiff_t next_probe = 0;
};

constinit thread_local schedule my_schedule;

std::ptrdiff_t credit_left() noexcept { return credit + (my_schedule.urgent ? urgency : 0); }

void update_urgency() noexcept {
  const std::ptrdiff_t left = credit_left();
  my_schedule.urgent = my_schedule.payers != 0 || my_schedule.wanted != demand::none ||
                       my_schedule.owed || my_schedule.policy == cycle_policy::eager;
  credit = left - (my_schedule.urgent ? urgency : 0);
}

void want(demand what) noexcept {
  my_schedule.wanted = std::max(my_schedule.wanted, what);
  update_urgency();
}

void record_debt(const collection& run) noexcept {
  my_schedule.owed = run.awaited();
  if (!my_schedule.owed && my_schedule.probe_owed) my_schedule.owed = moment::settled;
}

bool scan_everything(collection& run) noexcept {
  my_schedule.edited_age = my_schedule.next_probe = 0;
  my_schedule.probe_owed = false;
  return run.scan_all();
}

cycle_report collect_everything(moment now) noexcept {
  collection run({.now = now, .keep_edited = false});
  do {
    drain_own_backlog();
  } while (scan_everything(run));
  my_schedule.wanted = demand::none;
  record_debt(run);
  return run.report();
}

/// Scans the dropped candidates, and perhaps the edited ones. Returns the credit that it earns.
std::ptrdiff_t collect_routinely(moment now, bool probe) noexcept {
  collection run({.now = now});
  run.scan_dropped();
  if (probe) {
    const auto budget = static_cast<std::size_t>(my_schedule.edited_age / credit_per_probe_step);
    const collection::verdict verdict = run.probe_edited(budget);
    my_schedule.probe_owed = verdict == collection::verdict::unreadable;
    if (verdict == collection::verdict::scan) scan_everything(run);
  }
  record_debt(run);
  return 2 * static_cast<std::ptrdiff_t>(run.wasted());
}

void collect_on_schedule(moment now) noexcept {
  // A thread that lives on its cache never comes to the slow paths of the heap.
  tend_heap();
  my_schedule.edited_age += my_schedule.allowance - credit_left();
  credit -= credit_left();
  std::ptrdiff_t earned = 0;
  if (my_schedule.policy != cycle_policy::manual) {
    const bool probe = my_schedule.edited_age >= my_schedule.next_probe;
    if (probe) my_schedule.next_probe = 2 * my_schedule.edited_age;
    earned = collect_routinely(now, probe);
  }
  my_schedule.allowance = std::max(least_credit, earned);
  credit += my_schedule.allowance;
}

void collect_owed(moment now) noexcept {
  const std::ptrdiff_t earned =
      collect_routinely(now, my_schedule.probe_owed && now == moment::settled);
  if (my_schedule.policy == cycle_policy::eager) return;  // It owes at every drop.
  my_schedule.allowance += earned;
  credit += earned;
}

void meet_demands(moment now) noexcept {
  while (my_schedule.wanted != demand::none) {
    if (std::exchange(my_schedule.wanted, demand::none) == demand::everything) {
      collect_everything(now);
    } else {
      collect_routinely(now, /*probe=*/false);
    }
  }
}

void collect_for_exit() noexcept {
  collect_all_cycles();
  shrink_candidates();
  my_schedule.exit_armed = false;
}

[[noreturn]] void refuse_edit(const header* object) {
  if (object == nullptr || object->is_dead()) {
    throw_invalid_argument("firn: edit() on a null handle");
  }
  throw frozen_error("firn: edit() on a frozen " + type_name(object) +
                     "; thaw() gives a mutable copy");
}

}  // namespace

constinit thread_local collector_clock pace = {0, nullptr};
constinit thread_local open_edit* innermost_edit = nullptr;

void note_edit_slowly(header* object) {
  if (object == nullptr || (object->get() & bits::tag) != 0) refuse_edit(object);
  if ((object->get() & bits::listed) == 0) add_edited(object);
  object->set(object->get() | bits::listed | bits::edited);
}

void note_drop(header* object) noexcept {
  if ((object->get() & bits::listed) != 0) unlist(object);
  add_dropped(object);
  // An eager thread needs to hear of the next drop too, in case this one cannot be scanned yet.
  const bool eager = my_schedule.policy == cycle_policy::eager;
  object->set(object->get() | bits::listed | (eager ? 0 : bits::quiet));
  if (eager) want(demand::dropped);
}

void collect_when_due(moment now) noexcept {
  hold_open_edits();  // Which also has each of them call in as it ends.
  if (now == moment::dropping) my_schedule.first_edits.saw_drop();
  if (!can_start_collection()) return;
  meet_demands(now);
  if (now != moment::dropping && credit_left() < 0) {
    collect_on_schedule(now);
  } else if (my_schedule.owed && *my_schedule.owed <= now) {
    collect_owed(now);
  }
  meet_demands(now);  // Those of the destructors that have just run.
  update_urgency();
}

void count_payer(int change) noexcept {
  my_schedule.payers += change;
  update_urgency();
}

word collect_after_make() noexcept {
  if (dying.deferring != nullptr) pay_for_allocation();
  collect_when_due(moment::making);
  my_schedule.first_edits.saw_make();
  return my_schedule.policy == cycle_policy::eager ? handle_tag::born : 0;
}

void collect_at_first_edit() noexcept {
  if (can_start_collection())
    collect_when_due(my_schedule.first_edits.accepts() ? moment::settled : moment::editing);
}

void end_user_pause() noexcept {
  if (--pace.pauses != 0) return;
  poll_collector(my_schedule.wanted == demand::everything ? moment::settled : moment::editing);
}

cycle_report collect_all_cycles() noexcept {
  if (!can_start_collection()) {
    want(demand::everything);
    return {};
  }
  const cycle_report report = collect_everything(moment::settled);
  update_urgency();
  return report;
}

void collect_among(std::span<header* const> objects) noexcept {
  if (can_start_collection()) collection({.now = moment::settled}).scan_from(objects);
}

void collect_at_exit() noexcept {
  if (std::exchange(my_schedule.exit_armed, true)) return;
  // The first hook runs while the program's other objects are still there. The others catch what
  // those drop in their turn.
  static constinit thread_local bool hooked = false;
  if (!std::exchange(hooked, true)) {
    struct hook {
      ~hook() { collect_for_exit(); }
    };
    static thread_local const hook first;
  }
  platform::call_at_thread_exit(collect_for_exit);
  if (platform::is_main_thread()) static_cast<void>(std::atexit(collect_for_exit));
}

cycle_policy exchange_cycle_policy(cycle_policy policy) noexcept {
  const cycle_policy previous = std::exchange(my_schedule.policy, policy);
  if (policy == cycle_policy::manual && previous != policy) {
    my_schedule.owed.reset();
    my_schedule.probe_owed = false;
  }
  update_urgency();
  if (policy == cycle_policy::eager && previous != policy) {
    want(demand::dropped);
    poll_collector(moment::settled);
  }
  return previous;
}

cycle_policy this_cycle_policy() noexcept { return my_schedule.policy; }

cycle_statistics this_cycle_statistics() noexcept {
  cycle_statistics totals = my_cycle_totals;
  totals.candidates = count_candidates();
  return totals;
}

}  // namespace firn::detail
