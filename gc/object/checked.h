// The checks of a checked build. They compile to nothing otherwise.

#ifndef FIRN_GC_OBJECT_CHECKED_H_
#define FIRN_GC_OBJECT_CHECKED_H_

#include <firn/gc/object/errors.h>
#include <firn/gc/object/header.h>

#include <cstddef>

namespace firn::detail {

/// What a thread does to mutable objects while it copies a value, which shows the references that
/// the value holds. See trace/audit.h.
struct reference_tally {
  std::ptrdiff_t references = 0;
  std::size_t objects_claimed = 0;
  int muted = 0;  // While a `shallow` is being copied.
};

extern constinit thread_local reference_tally my_tally;

#if FIRN_CHECKED

inline constexpr bool checked = true;

/// Makes this thread the owner of a mutable object.
void claim(header* object) noexcept;

/// Leaves a mutable object to whichever thread uses it next.
inline void disown(header* object) noexcept { object->owner.store(0, std::memory_order_relaxed); }

/// Aborts if `object` is mutable and another thread that is still running owns it.
void check_owner(header* object) noexcept;

inline void tally_reference(const header* object, int change) noexcept {
  if ((object->get() & bits::tag) == 0 && my_tally.muted == 0) my_tally.references += change;
}

#else

inline constexpr bool checked = false;

inline void claim(header* /*object*/) noexcept {}
inline void disown(header* /*object*/) noexcept {}
inline void check_owner(header* /*object*/) noexcept {}
inline void tally_reference(const header* /*object*/, int /*change*/) noexcept {}

#endif

inline void check(bool condition, const char* message) noexcept {
  if constexpr (checked) {
    if (!condition) fatal(message);
  }
}

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_CHECKED_H_
