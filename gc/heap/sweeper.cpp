// Decides when a sweep is due, and takes it a step at a time on the threads that use the heap.

#include <firn/gc/heap/chunks.h>
#include <firn/gc/heap/slabs.h>
#include <firn/gc/heap/sweeper.h>
#include <firn/gc/platform/spin_lock.h>

#include <algorithm>
#include <chrono>
#include <mutex>

namespace firn::detail {
namespace {

class sweeper {
 public:
  void tend() noexcept {
    const std::unique_lock turn(turn_, std::try_to_lock);
    if (!turn.owns_lock()) return;
    if (steps_left_ == 0) begin_if_due();
    if (steps_left_ != 0) steps_left_ = step() ? steps_left_ - 1 : 0;
  }

 private:
  using clock = std::chrono::steady_clock;

  static constexpr auto period = std::chrono::seconds(5);
  /// A chunk with holes loses its huge page, and is not kept for reuse. So a little waste is left.
  static constexpr std::size_t tolerated = std::size_t{16} << 20U;
  /// Less may well be a structure on its way out, whose chunks will soon be wholly free.
  static constexpr std::size_t urgent = std::size_t{64} << 20U;
  static constexpr std::size_t slabs_per_step = 16;

  void begin_if_due() noexcept {
    const std::size_t held = chunks::bytes_in_use();
    const std::size_t used = std::min(held, slabs::bytes_out());
    least_gap_ = std::min(least_gap_, held - used);
    const clock::time_point now = clock::now();
    if (due_ == clock::time_point()) due_ = now + period;
    on_time_ = now >= due_;
    if (!on_time_ && held - used < least_gap_ + urgent + (used / 2)) return;
    if (on_time_) due_ = now + period;
    in_chunks_ = held - used > tolerated + (used / 2);
    least_gap_ = held - used;
    next_class_ = 0;
    // Enough to see everything once. Threads that keep freeing could otherwise keep it going.
    steps_left_ = (2 * chunks::bytes_held() / chunks::slab_size / slabs_per_step) + size_classes;
  }

  /// False if there was nothing left to do.
  bool step() noexcept {
    const bool swept_chunk = in_chunks_ && chunks::sweep_one();
    const bool released = on_time_ && chunks::release_one_idle();
    std::size_t seen = 0;
    while (in_chunks_ && next_class_ < size_classes && seen < slabs_per_step) {
      seen += slabs::sweep(next_class_, slabs_per_step - seen);
      if (seen < slabs_per_step) ++next_class_;
    }
    return swept_chunk || released || seen != 0;
  }

  spin_lock turn_;
  clock::time_point due_;
  std::size_t least_gap_ = 0;  // The fewest free bytes in the chunks in use, since the last sweep.
  std::size_t steps_left_ = 0;
  std::size_t next_class_ = 0;
  bool on_time_ = false;
  bool in_chunks_ = false;  // Or it only releases the unused ones.
};

constinit sweeper the_sweeper;

}  // namespace

constinit thread_local unsigned tending_owed = 0;

void tend_heap() noexcept { the_sweeper.tend(); }

void sweep_heap() noexcept {
  slabs::sweep_all();
  while (chunks::sweep_one() || chunks::release_one_idle()) {
  }
}

}  // namespace firn::detail
