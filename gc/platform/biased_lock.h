// A lock that costs no atomic operation while only one thread takes it.
//
// A thread that has taken it many times in a row becomes its *owner*, and from then on just shows
// the lock in its thread record while it holds it. Any other thread takes the plain lock, ends the
// ownership, and waits for the owner as threads.h describes. That takes microseconds, so each time
// the next owner has to show twice as long a run.

#ifndef FIRN_GC_PLATFORM_BIASED_LOCK_H_
#define FIRN_GC_PLATFORM_BIASED_LOCK_H_

#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/platform/threads.h>

#include <atomic>
#include <cstdint>

namespace firn::detail {

class biased_lock {
 public:
  void lock() noexcept {
    if (!try_lock_as_owner()) [[unlikely]]
      lock_slowly();
  }

  void unlock() noexcept {
    if (platform::my_record.owning.load(std::memory_order_relaxed) == this) [[likely]] {
      unlock_as_owner();
    } else {
      plain_.unlock();
    }
  }

  /// A thread holds one lock in this way at a time.
  [[nodiscard, FIRN_DETAIL_INLINE]] bool try_lock_as_owner() noexcept {
    platform::thread_record& caller = platform::my_record;
    if (owner_.load(std::memory_order_relaxed) != &caller || !caller.quick_reads ||
        caller.owning.load(std::memory_order_relaxed) != nullptr)
      return false;
    platform::enter_section();
    caller.owning.store(this, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (owner_.load(std::memory_order_relaxed) == &caller) [[likely]]
      return true;
    unlock_as_owner();
    return false;
  }

  [[FIRN_DETAIL_INLINE]] static void unlock_as_owner() noexcept {
    platform::my_record.owning.store(nullptr, std::memory_order_release);
    platform::leave_section();
  }

 private:
  void lock_slowly() noexcept;

  std::atomic<const platform::thread_record*> owner_ = nullptr;
  spin_lock plain_;

  // These are under the plain lock.
  const platform::thread_record* latest_ = nullptr;
  std::uint32_t run_ = 0;
  std::uint32_t run_to_own_ = 256;
};

}  // namespace firn::detail

#endif  // FIRN_GC_PLATFORM_BIASED_LOCK_H_
