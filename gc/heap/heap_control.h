// What the public <firn/memory.h> asks of the allocator.

#ifndef FIRN_GC_HEAP_HEAP_CONTROL_H_
#define FIRN_GC_HEAP_HEAP_CONTROL_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <memory_resource>

namespace firn::detail {

struct heap_usage {
  std::ptrdiff_t objects = 0;
  std::ptrdiff_t bytes = 0;
};

/// Sums over all threads. Exact when none of them is allocating or freeing.
[[nodiscard]] heap_usage live_usage() noexcept;

/// The bytes that the pool holds from upstream, in use or not.
[[nodiscard]] std::size_t pooled_bytes() noexcept;

/// Empties this thread's cache, and gives back every unused chunk and page.
void trim_heap() noexcept;

/// False under a sanitizer, or when the environment has `FIRN_POOL=0`.
[[nodiscard]] bool pools_by_default() noexcept;

/// Returns the previous resource; null stands for the built-in one. Throws `std::logic_error` if
/// anything is live or another thread has a cache.
std::pmr::memory_resource* replace_upstream(std::pmr::memory_resource* resource, bool pool);

}  // namespace firn::detail

#endif  // FIRN_GC_HEAP_HEAP_CONTROL_H_
