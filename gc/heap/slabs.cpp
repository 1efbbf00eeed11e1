// Cuts slabs into blocks, and passes them to and from the threads' caches in batches.

#include <firn/gc/heap/chunks.h>
#include <firn/gc/heap/slabs.h>
#include <firn/gc/platform/linked_list.h>
#include <firn/gc/platform/spin_lock.h>

#include <array>
#include <atomic>
#include <bitset>
#include <concepts>
#include <cstdint>
#include <mutex>
#include <new>
#include <utility>

namespace firn::detail::slabs {
namespace {

/// Follows the reserved bytes. Blocks are laid out back from the slab's end, which aligns them.
struct slab {
  slab* previous = nullptr;
  slab* next = nullptr;
  batch free = {nullptr, 0};
  const bin* taker = bins.data();  // Names the thread that last took blocks from it.
  std::uint16_t dormant =
      0;  // Free blocks that begin in a discarded page, and so are not in `free`.
  std::uint8_t discarded = 0;  // One bit for each page.
  bool is_swept = false;

  [[nodiscard]] std::ptrdiff_t unused() const noexcept { return free.count + dormant; }
};

/// Threads that share a slab share cache lines. So a thread passes over this many slabs of others,
/// and starts a new one if that is all there are.
constexpr std::size_t most_passed_over = 8;

struct alignas(64) shelf {  // A cache line each, so that size classes do not contend.
  spin_lock mutex;
  linked_list<slab> partial;  // The slabs with free blocks. Full ones are on no list.
  linked_list<slab> swept;    // The same, for those that have not changed since `sweep` saw them.

  linked_list<slab>& list_of(const slab& each) noexcept { return each.is_swept ? swept : partial; }
};

constinit std::array<shelf, size_classes> shelves;
constinit std::atomic<std::size_t> out = 0;

constexpr std::size_t pages_per_slab = chunks::slab_size / chunks::page_size;
static_assert(pages_per_slab <= 8, "one bit for each page");

std::size_t blocks_per_slab(std::size_t size_class) {
  return (chunks::slab_size - chunks::reserved_bytes - sizeof(slab)) / block_size(size_class);
}

std::byte* slab_start(const void* block) {
  return reinterpret_cast<std::byte*>(reinterpret_cast<std::uintptr_t>(block) &
                                      ~(chunks::slab_size - 1));
}

/// Links the blocks in address order, so that objects made in a row lie in a row.
batch carve(std::size_t size_class) {
  std::byte* start = chunks::take_slab();
  new (start + chunks::reserved_bytes) slab;
  const std::size_t size = block_size(size_class);
  const std::size_t count = blocks_per_slab(size_class);
  std::byte* last = start + chunks::slab_size - size;
  std::byte* first = last - ((count - 1) * size);
  for (std::byte* at = first; at != last; at += size) {
    new (at) free_block{reinterpret_cast<free_block*>(at + size)};
  }
  new (last) free_block{nullptr};
  return {reinterpret_cast<free_block*>(first), static_cast<std::ptrdiff_t>(count)};
}

slab* choose(const linked_list<slab>& from) {
  slab* each = from.front();
  for (std::size_t passed = 0; each != nullptr && passed < most_passed_over; ++passed) {
    if (each->taker == bins.data()) break;
    each = each->next;
  }
  return each;
}

/// The bit of the page in which a block begins.
unsigned page_of(const void* block) {
  return 1U << (reinterpret_cast<std::uintptr_t>(block) % chunks::slab_size / chunks::page_size);
}

/// Calls `f` on the start of every block, from the last to the first.
void for_each_block(slab& home, std::size_t size_class, std::invocable<std::byte*> auto f) {
  std::byte* at = slab_start(&home) + chunks::slab_size;
  for (std::size_t left = blocks_per_slab(size_class); left > 0; --left)
    f(at -= block_size(size_class));
}

void wake_dormant(slab& home, std::size_t size_class) {
  for_each_block(home, size_class, [&](std::byte* block) {
    if ((page_of(block) & home.discarded) != 0)
      home.free.head = new (block) free_block{home.free.head};
  });
  home.free.count += std::exchange(home.dormant, 0);
  home.discarded = 0;
}

/// Discards the pages that no block in use touches.
void discard_free_pages(slab& home, std::size_t size_class) {
  const std::size_t size = block_size(size_class);
  if (static_cast<std::size_t>(home.unused()) * size < chunks::page_size) return;
  std::bitset<chunks::slab_size / fine_step> is_free;
  const auto position = [](const void* block) {
    return reinterpret_cast<std::uintptr_t>(block) % chunks::slab_size / fine_step;
  };
  for (const free_block* each = home.free.head; each != nullptr; each = each->next)
    is_free[position(each)] = true;
  unsigned kept = 1U | home.discarded;
  for_each_block(home, size_class, [&](const std::byte* block) {
    if (!is_free[position(block)] && (page_of(block) & home.discarded) == 0)
      kept |= page_of(block) | page_of(block + size - 1);
  });
  const unsigned pages = ~kept & ((1U << pages_per_slab) - 1);
  if (pages == 0) return;

  for (free_block** link = &home.free.head; *link != nullptr;) {
    if ((page_of(*link) & pages) == 0) {
      link = &(*link)->next;
    } else {
      *link = (*link)->next;
      --home.free.count;
      ++home.dormant;
    }
  }
  home.discarded = static_cast<std::uint8_t>(home.discarded | pages);
  chunks::discard_pages(slab_start(&home), pages);
}

batch take_or_carve(std::size_t size_class) {
  shelf& from = shelves[size_class];
  {
    const std::lock_guard lock(from.mutex);
    slab* source = choose(from.partial);
    if (source == nullptr) source = choose(from.swept);
    if (source != nullptr) {
      from.list_of(*source).remove(source);
      source->taker = bins.data();
      if (source->discarded != 0) wake_dormant(*source, size_class);
      return std::exchange(source->free, {nullptr, 0});
    }
  }
  return carve(size_class);
}

}  // namespace

batch take(std::size_t size_class) {
  const batch blocks = take_or_carve(size_class);
  out.fetch_add(static_cast<std::size_t>(blocks.count) * block_size(size_class),
                std::memory_order_relaxed);
  return blocks;
}

std::size_t sweep(std::size_t size_class, std::size_t limit) noexcept {
  shelf& from = shelves[size_class];
  const std::lock_guard lock(from.mutex);
  std::size_t seen = 0;
  for (; seen < limit && from.partial.front() != nullptr; ++seen) {
    slab* each = from.partial.front();
    from.partial.remove(each);
    from.swept.push(each);
    each->is_swept = true;
    if (2 * static_cast<std::size_t>(each->unused()) >= blocks_per_slab(size_class))
      discard_free_pages(*each, size_class);
  }
  return seen;
}

void sweep_all() noexcept {
  for (std::size_t i = 0; i < size_classes; ++i) {
    const std::lock_guard lock(shelves[i].mutex);
    for (const linked_list<slab>* list : {&shelves[i].partial, &shelves[i].swept}) {
      for (slab* each = list->front(); each != nullptr; each = each->next)
        discard_free_pages(*each, i);
    }
  }
}

std::size_t bytes_out() noexcept { return out.load(std::memory_order_relaxed); }

free_block* give_back(std::size_t size_class, batch blocks) noexcept {
  const auto capacity = static_cast<std::ptrdiff_t>(blocks_per_slab(size_class));
  out.fetch_sub(static_cast<std::size_t>(blocks.count) * block_size(size_class),
                std::memory_order_relaxed);
  shelf& to = shelves[size_class];
  const std::lock_guard lock(to.mutex);
  while (blocks.count > 0) {
    // Neighbours in the list are often neighbours in memory, so move a whole run at a time.
    free_block* first = blocks.head;
    free_block* last = first;
    std::byte* start = slab_start(first);
    std::ptrdiff_t run = 1;
    for (; run < blocks.count && slab_start(last->next) == start; ++run) last = last->next;
    blocks = {last->next, blocks.count - run};

    auto* home = reinterpret_cast<slab*>(start + chunks::reserved_bytes);
    if (home->unused() == 0 || home->is_swept) {
      if (home->unused() != 0) to.swept.remove(home);
      home->is_swept = false;
      to.partial.push(home);
    }
    last->next = home->free.head;
    home->free = {first, home->free.count + run};
    if (home->unused() == capacity) {
      to.partial.remove(home);
      chunks::return_slab(start);
    }
  }
  return blocks.head;
}

}  // namespace firn::detail::slabs
