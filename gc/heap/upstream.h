// Where memory comes from: the program's resource if it gave one, and otherwise the system.

#ifndef FIRN_GC_HEAP_UPSTREAM_H_
#define FIRN_GC_HEAP_UPSTREAM_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <memory_resource>

namespace firn::detail::upstream {

/// The size of a huge page, which maps in one fault what would otherwise take 512.
inline constexpr std::size_t chunk_size = std::size_t{2} << 20U;

[[nodiscard]] void* allocate(std::size_t size, std::size_t alignment);
void deallocate(void* block, std::size_t size, std::size_t alignment) noexcept;

/// `dense` says that the program is large enough for a huge page not to be wasted on it.
[[nodiscard]] void* allocate_chunk(std::size_t alignment, bool dense);
void deallocate_chunk(void* chunk, std::size_t alignment) noexcept;

/// Whether chunks come from the system, so that parts of them can be given back to it.
[[nodiscard]] bool maps_chunks() noexcept;

std::pmr::memory_resource* exchange(std::pmr::memory_resource* resource) noexcept;

}  // namespace firn::detail::upstream

#endif  // FIRN_GC_HEAP_UPSTREAM_H_
