// The cycle collector, as the rest of the library sees it. collector.cpp explains it.

#ifndef FIRN_GC_CYCLES_COLLECTOR_H_
#define FIRN_GC_CYCLES_COLLECTOR_H_

#include <firn/cycle_policy.h>
#include <firn/gc/heap/heap.h>
#include <firn/gc/heap/page_stack.h>
#include <firn/gc/object/count.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/moment.h>

#include <cstddef>
#include <cstdint>
#include <span>

namespace firn::detail {

struct collector_clock {
  /// While positive, no collection starts.
  std::size_t pauses;
  /// The list of edited objects, if there is one yet.
  page_stack<header*>* edited;
};

extern constinit thread_local collector_clock pace;

/// The collector keeps the heap's `credit` negative for as long as it wants to be called.
[[nodiscard]] inline bool collector_is_due() noexcept { return credit < 0; }

void collect_when_due(moment now) noexcept;

/// Called at each moment of moment.h.
inline void poll_collector(moment now) noexcept {
  if (collector_is_due()) [[unlikely]]
    collect_when_due(now);
}

/// For a `make` that finds the collector due. Returns the tag for the new handle.
[[nodiscard]] word collect_after_make() noexcept;

/// While the count is positive, each `make` calls in, to take the steps that a reclaimer asks for.
void count_payer(int change) noexcept;

/// For the first edit of an object, if it finds the collector due.
void collect_at_first_edit() noexcept;

[[nodiscard]] inline bool can_start_collection() noexcept {
  return !dying.open && pace.pauses == 0;
}

/// No collection starts while one of these lives. One that falls due waits for the next moment.
class quiet_pause {
 public:
  quiet_pause() noexcept { ++pace.pauses; }
  quiet_pause(const quiet_pause&) = delete;
  quiet_pause& operator=(const quiet_pause&) = delete;
  ~quiet_pause() { --pace.pauses; }
};

/// The same, but it ends at the moment `End`.
template <moment End>
class collector_pause {
 public:
  collector_pause() noexcept { ++pace.pauses; }
  collector_pause(const collector_pause&) = delete;
  collector_pause& operator=(const collector_pause&) = delete;
  ~collector_pause() {
    if (--pace.pauses == 0) poll_collector(End);
  }
};

/// Ends a pause of the user's, and runs a `collect_cycles()` that it put off.
void end_user_pause() noexcept;

/// Records a reference to the mutable `object` that went without taking the object with it.
void note_drop(header* object) noexcept;

/// Records the first write to `object`, or throws the right error if it is null or frozen.
void note_edit_slowly(header* object);

/// Gives `object` the next of `slots`, if that needs no new page.
inline bool try_list(page_stack<header*>& slots, header* object) noexcept {
  header** slot = slots.try_push(object);
  if (slot != nullptr) object->set_link(reinterpret_cast<word>(slot));
  return slot != nullptr;
}

/// Precedes each write to `object`. Returns whether `collect_at_first_edit` should follow.
inline bool note_edit(header* object) {
  if (object != nullptr) [[likely]] {
    const word state = object->get();
    if ((state & (bits::tag | bits::edited)) == bits::edited) return false;
    if ((state & (bits::tag | bits::listed)) == 0 && pace.edited != nullptr &&
        try_list(*pace.edited, object)) [[likely]] {
      object->set(state | bits::listed | bits::edited);
      return collector_is_due();
    }
  }
  note_edit_slowly(object);
  return collector_is_due();
}

void unlist_spilled(header* object) noexcept;

/// Takes a listed object off its list, and leaves its state alone.
inline void unlist(header* object) noexcept {
  if ((object->link & 1U) != 0) [[unlikely]]
    return unlist_spilled(object);
  *reinterpret_cast<header**>(word{object->link}) = nullptr;
}

/// Shortens the lists after objects were taken off them.
void trim_candidates() noexcept;

/// Frees the memory of the lists that are empty.
void shrink_candidates() noexcept;

cycle_report collect_all_cycles() noexcept;

/// Frees the dead cycles among `objects` and what they reach, unless no collection can start.
void collect_among(std::span<header* const> objects) noexcept;

cycle_policy exchange_cycle_policy(cycle_policy policy) noexcept;
[[nodiscard]] cycle_policy this_cycle_policy() noexcept;
[[nodiscard]] cycle_statistics this_cycle_statistics() noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_COLLECTOR_H_
