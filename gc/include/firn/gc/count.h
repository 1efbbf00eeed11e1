// Counting references, and the step from a count of zero to the destructor.

#ifndef FIRN_GC_COUNT_H_
#define FIRN_GC_COUNT_H_

#include <firn/gc/checked.h>
#include <firn/gc/header.h>

#include <atomic>

namespace firn::detail {

/// Destructors never nest: an object that dies during one waits here for its turn. That keeps the
/// stack flat, and needs no memory.
struct graveyard {
  header* waiting = nullptr;
  bool open = false;
};

extern constinit thread_local graveyard dying;

/// Destroys `object`, and then all that dies because of it.
void drain(header* object) noexcept;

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
  const word state = object->get();
  if ((state & bits::frozen) != 0) {
    // Relaxed: the caller's own reference keeps the count above zero.
    representative(object)->state.fetch_add(bits::one, std::memory_order_relaxed);
  } else if ((state & bits::strong_stuck) == 0) [[likely]] {
    object->set(state + bits::one);
  }
}

void release_slowly(header* object) noexcept;

inline void release(header* object) noexcept {
  check_owner(object);
  // Acquire: if ours is the last reference, what other threads did before they dropped theirs must
  // precede the destructor. Nobody can raise a count of one, so it needs no atomic write.
  const word state = object->state.load(std::memory_order_acquire);
  if (state == bits::sole_frozen) {
    dispose(object);
  } else if ((state & (bits::tag | bits::strong_stuck)) == 0 &&
             (state & bits::strong_count) > bits::one) {
    object->set(state - bits::one);
  } else {
    release_slowly(object);
  }
}

/// The owning references to a mutable object, or to the component of a frozen one from outside it.
[[nodiscard]] inline word use_count(header* object) noexcept {
  const word state = representative(object)->get();
  return ((state & bits::frozen) != 0 ? state : state & bits::strong_count) / bits::one;
}

}  // namespace firn::detail

#endif  // FIRN_GC_COUNT_H_
