// What the collector must hear when a handle shows an object as one of its bases. See type_graph.h.

#ifndef FIRN_GC_CYCLES_BASES_H_
#define FIRN_GC_CYCLES_BASES_H_

#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/type_graph.h>

#include <atomic>
#include <type_traits>

namespace firn::detail {

/// `object` is now seen as a `Base`. It is or derives from a `Derived`, which is `void` if not
/// known.
template <class Base, class Derived = void>
[[FIRN_DETAIL_PER_MODULE]] void note_seen_as_base(header* object) noexcept {
  constexpr bool opens = !std::is_polymorphic_v<Base> && !assume_acyclic<Base>;
  static constinit std::atomic<bool> recorded = false;
  // Acquire, to see the types that another thread opened.
  if (!recorded.load(std::memory_order_acquire)) [[unlikely]] {
    type_node derived = nullptr;
    if constexpr (!std::is_void_v<Derived>) derived = facts_of<Derived>;
    add_derivation(facts_of<Base>, derived, opens);
    recorded.store(true, std::memory_order_release);
  }
  if constexpr (opens) {
    if ((object->get() & (bits::tag | bits::listed)) == 0 && place_of(object) == type_place::open)
      note_drop(object);
  }
}

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_BASES_H_
