#include <firn/gc/platform/biased_lock.h>
#include <gtest/gtest.h>

#include <mutex>
#include <thread>
#include <vector>

namespace firn::test::biased_lock_threads_test {
namespace {

TEST(BiasedLock, ExcludesWhileItPassesFromOwnerToOwner) {
  constexpr long turns = 3000;
  for (int round = 0; round < 40; ++round) {
    detail::biased_lock lock;
    long count = 0;
    const auto add = [&] {
      for (long i = 0; i < turns; ++i) {
        const std::lock_guard held(lock);
        const long seen = count;
        if (i % 500 == 499) std::this_thread::yield();
        count = seen + 1;
      }
    };
    add();
    {
      const std::jthread first(add);
      const std::jthread second(add);
      add();
    }
    ASSERT_EQ(count, 4 * turns);
  }
}

}  // namespace
}  // namespace firn::test::biased_lock_threads_test
