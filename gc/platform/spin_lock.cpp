// How a thread waits for a spin lock that it found taken.

#include <firn/gc/platform/spin_lock.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace firn::detail {

void spin_lock::wait() noexcept {
  constexpr int spins = 64;
  constexpr int yields = 64;
  for (int tries = 0; held_.load(std::memory_order_relaxed) || !try_lock();) {
    if (tries >= spins + yields) {
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    } else if (++tries > spins) {
      std::this_thread::yield();
    } else {
      pause_processor();
    }
  }
}

// Threads that alternate at a lock pass it and all that it guards between their caches, which takes
// several times as long as the work. So one that keeps finding it taken stays away for a while,
// and the other runs at full speed.
void spin_lock::wait_for_turn() noexcept {
  using clock = std::chrono::steady_clock;
  constexpr std::chrono::nanoseconds shortest(250);
  constexpr std::chrono::nanoseconds longest(16'000);
  constexpr std::chrono::nanoseconds recently(4'000);
  static constinit thread_local clock::time_point last_wait{};
  static constinit thread_local std::chrono::nanoseconds absence{};

  const clock::time_point now = clock::now();
  absence = now - last_wait < recently ? std::clamp(2 * absence, shortest, longest) : absence / 4;
  while (clock::now() - now < absence) pause_processor();
  lock();
  last_wait = clock::now();
}

}  // namespace firn::detail
