// Firn's lock. To hold one is to be inside a section of threads.h.

#ifndef FIRN_GC_PLATFORM_SPIN_LOCK_H_
#define FIRN_GC_PLATFORM_SPIN_LOCK_H_

#include <firn/gc/platform/compiler.h>
#include <firn/gc/platform/threads.h>

#include <atomic>

namespace firn::detail {

/// For sections that are usually a few instructions: one atomic operation, where a mutex takes two.
/// Every lock of Firn's is one of these, and a fork waits until none is held.
class spin_lock {
 public:
  void lock() noexcept {
    if (!try_lock()) [[unlikely]]
      wait();
  }
  /// For a lock that threads may take millions of times a second.
  void lock_in_turns() noexcept {
    if (!try_lock()) [[unlikely]]
      wait_for_turn();
  }
  bool try_lock() noexcept {
    platform::enter_section();
    if (!held_.exchange(true, std::memory_order_acquire)) [[likely]]
      return true;
    platform::leave_section();
    return false;
  }
  void unlock() noexcept {
    held_.store(false, std::memory_order_release);
    platform::leave_section();
  }

 private:
  /// Spins, then yields, then sleeps, so that a holder of lower priority gets to run.
  void wait() noexcept;
  void wait_for_turn() noexcept;

  std::atomic<bool> held_ = false;
};

}  // namespace firn::detail

#endif  // FIRN_GC_PLATFORM_SPIN_LOCK_H_
