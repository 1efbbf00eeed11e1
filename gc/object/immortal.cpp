// Makes a component's count endless, so that it is never freed, and keeps it where a leak checker
// looks.

#include <firn/gc/object/count.h>
#include <firn/gc/platform/spin_lock.h>

#include <mutex>
#include <vector>

namespace firn::detail {

void stick(header* representative) noexcept {
  // Relaxed: a thread that has not seen this yet goes on counting, which does no harm.
  if (representative->get() < bits::endless) {
    representative->state.fetch_or(bits::endless, std::memory_order_relaxed);
  }
}

void keep_reachable(header* object) {
  static constinit spin_lock mutex;
  const std::lock_guard guard(mutex);
  static auto* const kept =
      new std::vector<header*>;  // Never destroyed, for leak checkers to find.
  kept->push_back(object);
}

void make_endless(header* object) {
  header* counted = representative(object);
  if (counted->get() >= bits::endless) return;
  keep_reachable(counted);
  stick(counted);
}

}  // namespace firn::detail
