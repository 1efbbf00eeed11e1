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
#ifdef MADV_HUGEPAGE
  if (dense) madvise(chunk, chunk_size, MADV_HUGEPAGE);
#endif
  return chunk;
}

}  // namespace

void* allocate(std::size_t size, std::size_t alignment) {
  std::pmr::memory_resource* resource = supplied.load();
  void* block = resource != nullptr ? resource->allocate(size, alignment)
                                    : ::operator new(size, std::align_val_t{alignment});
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
