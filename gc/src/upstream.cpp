#include "upstream.h"

#include <firn/gc/size_class.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <new>

namespace firn::detail::upstream {
namespace {

constinit std::atomic<std::pmr::memory_resource*> supplied = nullptr;

/// Headers keep addresses in 48 bits.
bool addressable(const void* block) { return reinterpret_cast<std::uintptr_t>(block) >> 48U == 0; }

/// Random access to a large block otherwise misses the TLB as well as the cache.
void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  const std::size_t lead = round_up(address, chunk_size) - address;
  if (size < lead + chunk_size) return;
  madvise(static_cast<std::byte*>(block) + lead, (size - lead) & ~(chunk_size - 1), MADV_HUGEPAGE);
#endif
}

void* map_chunk(bool dense) {
  // Map twice the size, and cut an aligned chunk out of it.
  void* mapped =
      mmap(nullptr, 2 * chunk_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = round_up(address, chunk_size) - address;
  std::byte* chunk = static_cast<std::byte*>(mapped) + lead;
  if (lead != 0) munmap(mapped, lead);
  munmap(chunk + chunk_size, chunk_size - lead);
  if (dense) prefer_huge_pages(chunk, chunk_size);
  return chunk;
}

}  // namespace

void* allocate(std::size_t size, std::size_t alignment) {
  std::pmr::memory_resource* resource = supplied.load();
  void* block = resource != nullptr ? resource->allocate(size, alignment)
                                    : ::operator new(size, std::align_val_t{alignment});
  if (resource == nullptr) prefer_huge_pages(block, size);
  if (addressable(block)) return block;
  deallocate(block, size, alignment);
  throw std::bad_alloc();
}

void deallocate(void* block, std::size_t size, std::size_t alignment) noexcept {
  if (std::pmr::memory_resource* resource = supplied.load()) {
    resource->deallocate(block, size, alignment);
  } else {
    ::operator delete(block, std::align_val_t{alignment});
  }
}

void* allocate_chunk(std::size_t alignment, bool dense) {
  return supplied.load() != nullptr ? allocate(chunk_size, alignment) : map_chunk(dense);
}

void deallocate_chunk(void* chunk, std::size_t alignment) noexcept {
  if (supplied.load() != nullptr) {
    deallocate(chunk, chunk_size, alignment);
  } else {
    munmap(chunk, chunk_size);
  }
}

std::pmr::memory_resource* exchange(std::pmr::memory_resource* resource) noexcept {
  return supplied.exchange(resource);
}

}  // namespace firn::detail::upstream
