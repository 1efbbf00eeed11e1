// Counting references, and the step from a count of zero to the destructor.
//
// A death can involve every other room, so the slow paths are only declared here. They are defined
// in lifetime/dispose.cpp and sharing/backlog.cpp.

#ifndef FIRN_GC_OBJECT_COUNT_H_
#define FIRN_GC_OBJECT_COUNT_H_

#include <firn/gc/object/checked.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/moment.h>

#include <atomic>

namespace firn::detail {

class backlog;

/// Destructors never nest: an object that dies during one waits here for its turn. That keeps the
/// stack flat, and needs no memory.
struct graveyard {
  header* waiting = nullptr;
  bool open = false;
  backlog* deferring = nullptr;  // Where the dead go instead, if anywhere.
};

extern constinit thread_local graveyard dying;

/// The state for a mutable object that is about to be destroyed.
[[nodiscard]] constexpr word held_dead(word state) noexcept {
  return (state & bits::back_count) | bits::one | bits::dead;
}

/// Lets go of a dead object whose destructor has run. Its memory stays while back edges remain.
void release_hold(header* object) noexcept;

/// Destroys a waiting object that is not a cyclic component.
void destroy_alone(header* object) noexcept;

/// Destroys `object`, and then all that dies because of it.
void drain_now(header* object) noexcept;

/// The same, unless this thread is deferring.
void drain(header* object) noexcept;

/// Takes the steps that a deferring thread owes for an allocation.
void pay_for_allocation() noexcept;

/// Destroys the calling thread's mutable objects that are waiting.
void drain_own_backlog() noexcept;

/// Makes a frozen count endless. The second also keeps leak checkers quiet, with the third.
void stick(header* representative) noexcept;
void make_endless(header* object);
void keep_reachable(header* object);

inline void dispose(header* object) noexcept {
  if (dying.open) {
    object->set_next(dying.waiting);
    dying.waiting = object;
  } else {
    drain(object);
  }
}

inline void retain(header* object) noexcept {
  check_owner(object);
  tally_reference(object, 1);
  const word state = object->get();
  if ((state & bits::frozen) != 0) {
    header* counted = representative(object);
    if (counted->get() >= bits::crowded) [[unlikely]]
      return stick(counted);
    // Relaxed: the caller's own reference keeps the count above zero.
    counted->state.fetch_add(bits::one, std::memory_order_relaxed);
  } else if ((state & bits::strong_stuck) == 0) [[likely]] {
    object->set(state + bits::one);
  }
}

void release_slowly(header* object, moment now) noexcept;

[[FIRN_DETAIL_INLINE]] inline void release(header* object, moment now = moment::dropping) noexcept {
  check_owner(object);
  tally_reference(object, -1);
  // Acquire: if ours is the last reference, what other threads did before they dropped theirs must
  // precede the destructor. Nobody can raise a count of one, so it needs no atomic write.
  const word state = object->state.load(std::memory_order_acquire);
  if (state == bits::sole_frozen) {
    dispose(object);
  } else if ((state & (bits::tag | bits::strong_stuck | bits::quiet)) == bits::quiet &&
             (state & bits::strong_count) > bits::one) {
    object->set(state - bits::one);
  } else {
    release_slowly(object, now);
  }
}

/// The owning references to a mutable object, or to the component of a frozen one from outside it.
[[nodiscard]] inline word use_count(header* object) noexcept {
  const word state = representative(object)->get();
  return ((state & bits::frozen) != 0 ? state : state & bits::strong_count) / bits::one;
}

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_COUNT_H_
