// Gives the system the free memory inside chunks that are still in use.
//
// A sweep begins every few seconds, and whenever the free part of those chunks has grown by 64 MiB
// plus half of what is in use. It has no thread, and goes on in small steps on the slow paths of
// whichever threads use the heap.

#ifndef FIRN_GC_HEAP_SWEEPER_H_
#define FIRN_GC_HEAP_SWEEPER_H_

#include <firn/gc/platform/compiler.h>

namespace firn::detail {

/// Begins a sweep if one is due, and takes a step of it.
void tend_heap() noexcept;

/// Freeing only runs up a debt of steps. While a large structure dies, its chunks are full of gaps
/// that are not worth closing.
extern constinit thread_local unsigned tending_owed;

/// For the end of a run of deaths.
inline void pay_tending() noexcept {
  for (; tending_owed != 0; --tending_owed) [[unlikely]]
    tend_heap();
}

/// Gives back all that can be, at once.
void sweep_heap() noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_HEAP_SWEEPER_H_
