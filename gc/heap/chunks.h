// Cuts chunks from upstream into slabs, and gives a chunk back once all of its slabs are free.
// Safe to call from any thread.

#ifndef FIRN_GC_HEAP_CHUNKS_H_
#define FIRN_GC_HEAP_CHUNKS_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>

namespace firn::detail::chunks {

/// Slabs are aligned to their size, so that a block's address gives its slab.
inline constexpr std::size_t slab_size = std::size_t{32} << 10U;

/// A slab's user leaves this many bytes at its start alone.
inline constexpr std::size_t reserved_bytes = 48;

/// The unit in which parts of a slab are given back.
inline constexpr std::size_t page_size = 4096;

[[nodiscard]] std::byte* take_slab();
void return_slab(std::byte* slab) noexcept;

/// Gives the system these pages of a slab that is in use, one for each bit. Never the first.
void discard_pages(std::byte* slab, unsigned pages) noexcept;

/// These give back one unused chunk, and the free slabs of one that is in use. False if there is
/// none.
bool release_one_idle() noexcept;
bool sweep_one() noexcept;

/// Of the chunks that have a slab in use.
[[nodiscard]] std::size_t bytes_in_use() noexcept;
[[nodiscard]] std::size_t bytes_held() noexcept;

}  // namespace firn::detail::chunks

#endif  // FIRN_GC_HEAP_CHUNKS_H_
