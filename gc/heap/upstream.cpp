// Asks the program's resource or the system for memory. Every address that it returns fits in 48
// bits.

#include <firn/gc/heap/upstream.h>
#include <firn/gc/platform/system.h>

#include <atomic>
#include <cstdint>
#include <new>

namespace firn::detail::upstream {
namespace {

constinit std::atomic<std::pmr::memory_resource*> supplied = nullptr;

/// Headers keep addresses in 48 bits.
bool addressable(const void* block) { return reinterpret_cast<std::uintptr_t>(block) >> 48U == 0; }

void* map_chunk(bool dense) {
  std::byte* chunk = platform::map(chunk_size);
  if (dense) platform::prefer_huge_pages(chunk, chunk_size);
  return chunk;
}

}  // namespace

void* allocate(std::size_t size, std::size_t alignment) {
  std::pmr::memory_resource* resource = supplied.load();
  void* block = resource != nullptr ? resource->allocate(size, alignment)
                                    : ::operator new(size, std::align_val_t{alignment});
  // Random access to a large block otherwise misses the TLB as well as the cache.
  if (resource == nullptr) platform::prefer_huge_pages(static_cast<std::byte*>(block), size);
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
    platform::unmap(static_cast<std::byte*>(chunk), chunk_size);
  }
}

bool maps_chunks() noexcept { return supplied.load() == nullptr; }

std::pmr::memory_resource* exchange(std::pmr::memory_resource* resource) noexcept {
  return supplied.exchange(resource);
}

}  // namespace firn::detail::upstream
