// The allocator's front: one list of free blocks per thread and size class.
//
// A block is freed into the cache of whichever thread frees it, so no block has an owner and a
// thread can exit at any time. Caches trade blocks with the shared slabs in batches. A cache that
// is switched off (before a thread's first use, after its exit, under sanitizers) looks both empty
// and full, which sends every call to the slow path at no cost to the fast one.

#ifndef FIRN_GC_HEAP_HEAP_H_
#define FIRN_GC_HEAP_HEAP_H_

#include <firn/gc/heap/size_class.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <new>

namespace firn::detail {

/// A number that one thread changes and any may read. Costs what a plain integer does.
class tally {
 public:
  [[nodiscard]] std::ptrdiff_t get() const noexcept {
    return value_.load(std::memory_order_relaxed);
  }
  void set(std::ptrdiff_t value) noexcept { value_.store(value, std::memory_order_relaxed); }
  void add(std::ptrdiff_t change) noexcept { set(get() + change); }

 private:
  std::atomic<std::ptrdiff_t> value_ = 0;
};

struct free_block {
  free_block* next;
};

struct bin {
  free_block* head = nullptr;
  tally room;  // How many more blocks fit. `stats()` derives the live blocks from it.
};

extern constinit thread_local std::array<bin, size_classes> bins;

/// How much more the thread may allocate before the cycle collector wants to hear of it. The heap
/// takes a unit off for every `bytes_per_credit`, as it fills a cache or passes one by.
extern constinit thread_local std::ptrdiff_t credit;
inline constexpr std::size_t bytes_per_credit = 64;
inline constexpr std::ptrdiff_t least_credit = 4096;

void* allocate_slowly(std::size_t size, std::size_t alignment);
void deallocate_slowly(void* block, std::size_t size, std::size_t alignment) noexcept;

/// A block from the thread's cache, or null. `size` is a positive multiple of its alignment.
[[nodiscard, FIRN_DETAIL_INLINE]] inline std::byte* try_allocate(std::size_t size) noexcept {
  if (size > largest_pooled) [[unlikely]]
    return nullptr;
  bin& from = bins[size_class(size)];
  free_block* block = from.head;
  if (block != nullptr) [[likely]] {
    from.head = block->next;
    from.room.add(1);
  }
  return reinterpret_cast<std::byte*>(block);
}

/// The same from anywhere. Throws what the upstream resource throws.
[[nodiscard]] inline void* allocate(std::size_t size, std::size_t alignment) {
  if (std::byte* block = try_allocate(size)) [[likely]]
    return block;
  return allocate_slowly(size, alignment);
}

/// Takes the arguments that `block` was allocated with, on any thread.
inline void deallocate(void* block, std::size_t size, std::size_t alignment) noexcept {
  if (size <= largest_pooled) [[likely]] {
    bin& to = bins[size_class(size)];
    if (const std::ptrdiff_t room = to.room.get(); room > 0) [[likely]] {
      to.head = new (block) free_block{to.head};
      to.room.set(room - 1);
      return;
    }
  }
  deallocate_slowly(block, size, alignment);
}

/// Corrects the statistics, which otherwise count each allocated block as one live object.
void adjust_live(std::ptrdiff_t objects, std::ptrdiff_t bytes) noexcept;

/// Memory for work lists, which the statistics leave out.
[[nodiscard]] void* allocate_scratch(std::size_t size);
void deallocate_scratch(void* block, std::size_t size) noexcept;

/// Owns a block until an object has been constructed in it.
class block_guard {
 public:
  block_guard(std::size_t size, std::size_t alignment)
      : block_(static_cast<std::byte*>(allocate(size, alignment))),
        size_(size),
        alignment_(alignment) {}
  block_guard(const block_guard&) = delete;
  block_guard& operator=(const block_guard&) = delete;
  ~block_guard() {
    if (block_ != nullptr) deallocate(block_, size_, alignment_);
  }

  [[nodiscard]] std::byte* get() const noexcept { return block_; }
  void dismiss() noexcept { block_ = nullptr; }

 private:
  std::byte* block_;
  std::size_t size_;
  std::size_t alignment_;
};

}  // namespace firn::detail

#endif  // FIRN_GC_HEAP_HEAP_H_
