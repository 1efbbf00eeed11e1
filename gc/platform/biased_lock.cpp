// Grants and revokes the ownership of a biased lock. Each revocation doubles the run that earns it
// again, so threads that take turns soon stop paying for them.

#include <firn/gc/platform/biased_lock.h>

#include <algorithm>

namespace firn::detail {

void biased_lock::lock_slowly() noexcept {
  constexpr std::uint32_t longest_run = 1U << 16U;
  plain_.lock();
  const platform::thread_record* caller = &platform::my_record;
  if (latest_ != caller) {
    latest_ = caller;
    run_ = 0;
    if (owner_.load(std::memory_order_relaxed) == nullptr) return;
    owner_.store(nullptr, std::memory_order_relaxed);
    platform::wait_for_owner(this);
    run_to_own_ = std::min(2 * run_to_own_, longest_run);
  } else if (++run_ == run_to_own_ && caller->quick_reads) {
    owner_.store(caller, std::memory_order_relaxed);
  }
}

}  // namespace firn::detail
