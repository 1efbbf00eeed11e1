// The two words in front of every object.
//
// The low two bits of `state` say what the object is, and so how to read the rest:
//
//            63  62 ....... 37  36  35 ....... 6    5       4      3      2     1 0
//   mutable  | s | back count  | s | strong count |edited |listed|quiet|marked| 0 0 |
//   dead     | s | back count  | s |  hold (0, 1) |                           | 1 0 |
//   frozen   | s |    count of the component      |             |watched|cyclic| 0 1 |
//   member   |        address of the component's representative               | 1 1 |
//
// A dead object is the header that a destroyed one leaves for the back edges to it. The hold keeps
// it until its destructor has run.
//
// A count that overflows carries into the `s` bit above it and sticks there, so the object is
// never freed. Only the owning thread touches a mutable state; a member's never changes.
//
// `link` lets the algorithms chain objects without allocating. It has one use at a time:
//
//   mutable, listed   where the cycle collector keeps this candidate
//   mutable, marked   whatever the running traversal needs
//   frozen, member    the next member of the component
//   dying             the next object that waits for its destructor

#ifndef FIRN_GC_OBJECT_HEADER_H_
#define FIRN_GC_OBJECT_HEADER_H_

#include <firn/gc/platform/compiler.h>

#include <atomic>
#include <cstdint>

// Checked builds have a larger header. The tag turns a mix of the two modes into a link error.
#if FIRN_CHECKED
#define FIRN_DETAIL_ABI [[FIRN_DETAIL_ABI_TAG("checked")]]
#else
#define FIRN_DETAIL_ABI
#endif

namespace firn::detail {

using word = std::uint64_t;
using type_id = std::uint16_t;

static_assert(sizeof(void*) == sizeof(word), "Firn needs a 64-bit target");

namespace bits {

inline constexpr word tag = 3;
inline constexpr word frozen = 1;  // Set in members too.
inline constexpr word dead = 2;
inline constexpr word member = 3;

inline constexpr word marked = 1U << 2U;  // A traversal has reached the object.
inline constexpr word quiet = 1U << 3U;   // A dropped reference need not tell the cycle collector.
inline constexpr word listed = 1U << 4U;  // The object is a candidate for cycle collection.
inline constexpr word edited = 1U << 5U;  // A write need not tell the cycle collector.
inline constexpr word cyclic = 1U << 2U;  // Some edge stays inside the component.

inline constexpr word watched = 1U << 3U;  // The component has had a weak handle.

// A test builds the library with narrow counts, to see them stick.
#ifndef FIRN_DETAIL_COUNT_BITS
inline constexpr unsigned mutable_count_bits = 30;
inline constexpr unsigned frozen_count_bits = 56;
#else
inline constexpr unsigned mutable_count_bits = FIRN_DETAIL_COUNT_BITS;
inline constexpr unsigned frozen_count_bits = FIRN_DETAIL_COUNT_BITS;
#endif

inline constexpr word one = word{1} << 6U;
inline constexpr word strong_stuck = one << mutable_count_bits;
inline constexpr word back_stuck = word{1} << 63U;
inline constexpr word one_back = back_stuck >> (mutable_count_bits < 26 ? mutable_count_bits : 26);
inline constexpr word strong_count = one_back - one;
inline constexpr word back_count = ~(one_back - 1);
inline constexpr word stuck = strong_stuck | back_stuck;
inline constexpr word counts = strong_count | back_count;

/// What an object is born with if its type is on no cycle: the collector never hears of it.
inline constexpr word exempt = quiet | edited;

/// A frozen object that is a component by itself, and has one reference.
inline constexpr word sole_frozen = frozen | one;

/// A frozen count that reaches the first is given the second, and is never changed again. The gap
/// between them absorbs the threads that were about to change it.
inline constexpr word crowded = one << frozen_count_bits;
inline constexpr word endless = word{1} << 63U;

}  // namespace bits

struct FIRN_DETAIL_ABI alignas(16) header {
  std::atomic<word> state;
  word type : 16;
  word link : 48;
#if FIRN_CHECKED
  std::atomic<word> owner = 0;  // The thread that may use the object while it is mutable.
#endif

  header(word initial_state, type_id id) noexcept : state(initial_state), type(id), link(0) {}

  /// Relaxed, because whoever holds a reference has already synchronised with the freeze.
  [[nodiscard]] word get() const noexcept { return state.load(std::memory_order_relaxed); }
  void set(word value) noexcept { state.store(value, std::memory_order_relaxed); }

  [[nodiscard]] bool is_frozen() const noexcept { return (get() & bits::frozen) != 0; }

  [[nodiscard]] bool is_dead() const noexcept { return (get() & bits::tag) == bits::dead; }

  [[nodiscard]] header* next() const noexcept { return reinterpret_cast<header*>(word{link}); }
  void set_link(word value) noexcept { link = value & ((word{1} << 48U) - 1); }
  void set_next(const header* object) noexcept { set_link(reinterpret_cast<word>(object)); }

  /// The object follows its header directly, whatever its alignment.
  template <class T>
  [[nodiscard]] T* payload() noexcept {
    return reinterpret_cast<T*>(this + 1);
  }
};

/// The inverse of `payload`.
template <class T>
[[nodiscard]] header* header_of(const T* object) noexcept {
  return reinterpret_cast<header*>(const_cast<T*>(object)) - 1;
}

[[nodiscard]] inline word member_of(const header* representative) noexcept {
  return reinterpret_cast<word>(representative) | bits::member;
}

[[nodiscard]] inline header* address_in(word member_state) noexcept {
  return reinterpret_cast<header*>(member_state - bits::member);
}

/// The object that holds the count of `object`: itself, unless it is a member. Never writes.
[[nodiscard]] inline header* representative(header* object) noexcept {
  const word state = object->get();
  return (state & bits::tag) == bits::member ? address_in(state) : object;
}

/// Objects made together lie together, so a traversal will soon need what is on one side or the
/// other. Its zigzag hides that from the processor.
inline void prefetch_around(const header* object) noexcept {
  constexpr word distance = 4096;
  fetch_to_write(reinterpret_cast<const void*>(reinterpret_cast<word>(object) + distance));
  fetch_to_write(reinterpret_cast<const void*>(reinterpret_cast<word>(object) - distance));
}

/// The references of both kinds to a mutable object.
[[nodiscard]] constexpr word references(word state) noexcept {
  return ((state & bits::strong_count) / bits::one) + (state / bits::one_back);
}

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_HEADER_H_
