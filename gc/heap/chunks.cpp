// Keeps each chunk on the list that its free slabs call for. One lock guards all the lists.

#include <firn/gc/heap/chunks.h>
#include <firn/gc/heap/upstream.h>
#include <firn/gc/platform/linked_list.h>
#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/platform/system.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <mutex>
#include <new>
#include <utility>

namespace firn::detail::chunks {
namespace {

/// Unused chunks are kept up to 64 MiB, so that a program that builds and drops in a loop does not
/// fault its memory in again each time.
constexpr std::size_t max_idle = 32;

constexpr std::uint64_t all_free = ~std::uint64_t{0};
static_assert(upstream::chunk_size / slab_size == 64, "one bit for each slab");

/// At the start of every slab. All but `first` are used only in the first slab of a chunk.
struct chunk {
  chunk* first;
  chunk* previous = nullptr;
  chunk* next = nullptr;
  std::uint64_t free_slabs = all_free;
  std::uint64_t discarded_slabs = 0;  // Among the free ones.
  bool has_holes = false;

  [[nodiscard]] std::byte* start() noexcept { return reinterpret_cast<std::byte*>(this); }
};
static_assert(sizeof(chunk) <= reserved_bytes);

constinit spin_lock mutex;
constinit linked_list<chunk> partial;  // Some slabs are free, and some in use.
constinit linked_list<chunk> swept;    // The same, but the free ones are all discarded.
constinit linked_list<chunk> idle;
constinit std::size_t idle_count = 0;
constinit std::size_t held_count = 0;

chunk* take_unused() {
  if (chunk* kept = idle.front()) {
    idle.remove(kept);
    --idle_count;
    return kept;
  }
  void* memory = upstream::allocate_chunk(slab_size, /*dense=*/held_count > 0);
  ++held_count;
  return new (memory) chunk{static_cast<chunk*>(memory)};
}

constinit std::atomic<std::size_t> used_count = 0;

void release(chunk* unused) noexcept {
  --held_count;
  upstream::deallocate_chunk(unused, slab_size);
}

/// The list that a chunk in use belongs on. A full one is on none.
linked_list<chunk>* list_for(const chunk& used) noexcept {
  if (used.free_slabs == 0) return nullptr;
  return used.free_slabs == used.discarded_slabs ? &swept : &partial;
}

void update(chunk& used, std::uint64_t free_slabs, std::uint64_t discarded_slabs) noexcept {
  linked_list<chunk>* from = list_for(used);
  used.free_slabs = free_slabs;
  used.discarded_slabs = discarded_slabs;
  linked_list<chunk>* to = list_for(used);
  if (from == to) return;
  if (from != nullptr) from->remove(&used);
  if (to != nullptr) to->push(&used);
}

/// Discards the runs of `unit` bytes from `start` whose bits are set, but never a chunk's first
/// page.
void discard_runs(chunk& owner, std::byte* start, std::uint64_t units, std::size_t unit) noexcept {
  if (!upstream::maps_chunks()) return;
  if (!std::exchange(owner.has_holes, true))
    platform::avoid_huge_pages(owner.start(), upstream::chunk_size);
  while (units != 0) {
    const auto first = static_cast<std::size_t>(std::countr_zero(units));
    const auto count = static_cast<std::size_t>(std::countr_one(units >> first));
    std::byte* from = std::max(start + (first * unit), owner.start() + page_size);
    platform::discard(from, static_cast<std::size_t>(start + ((first + count) * unit) - from));
    units &= units + (std::uint64_t{1} << first);
  }
}

}  // namespace

std::byte* take_slab() {
  const std::lock_guard lock(mutex);
  if (partial.front() == nullptr && swept.front() == nullptr) {
    partial.push(take_unused());
    ++used_count;
  }
  chunk* source = partial.front() != nullptr ? partial.front() : swept.front();
  const std::uint64_t resident = source->free_slabs & ~source->discarded_slabs;
  const auto index =
      static_cast<std::size_t>(std::countr_zero(resident != 0 ? resident : source->free_slabs));
  const std::uint64_t others = ~(std::uint64_t{1} << index);
  update(*source, source->free_slabs & others, source->discarded_slabs & others);

  std::byte* slab = source->start() + (index * slab_size);
  if (index != 0) new (slab) chunk{source};
  return slab;
}

void return_slab(std::byte* slab) noexcept {
  const std::lock_guard lock(mutex);
  chunk* owner = reinterpret_cast<chunk*>(slab)->first;
  const auto index = static_cast<std::size_t>(slab - owner->start()) / slab_size;
  update(*owner, owner->free_slabs | (std::uint64_t{1} << index), owner->discarded_slabs);
  if (owner->free_slabs != all_free) return;

  partial.remove(owner);
  --used_count;
  if (owner->has_holes || idle_count == max_idle) return release(owner);
  idle.push(owner);
  ++idle_count;
}

void discard_pages(std::byte* slab, unsigned pages) noexcept {
  const std::lock_guard lock(mutex);
  discard_runs(*reinterpret_cast<chunk*>(slab)->first, slab, pages, page_size);
}

bool release_one_idle() noexcept {
  const std::lock_guard lock(mutex);
  chunk* unused = idle.front();
  if (unused == nullptr) return false;
  idle.remove(unused);
  --idle_count;
  release(unused);
  return true;
}

bool sweep_one() noexcept {
  const std::lock_guard lock(mutex);
  chunk* used = partial.front();
  if (used == nullptr) return false;
  discard_runs(*used, used->start(), used->free_slabs & ~used->discarded_slabs, slab_size);
  update(*used, used->free_slabs, used->free_slabs);
  return true;
}

std::size_t bytes_in_use() noexcept {
  return used_count.load(std::memory_order_relaxed) * upstream::chunk_size;
}

std::size_t bytes_held() noexcept {
  const std::lock_guard lock(mutex);
  return held_count * upstream::chunk_size;
}

}  // namespace firn::detail::chunks
