// Races, on a schedule that the test controls.

#include <firn/collections/nodes/kin.h>
#include <firn/trailer_array.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <thread>

#include "support/objects.h"

namespace firn::test::schedule_threads_test {

struct paused {
  int value;
};

/// Runs once, when the next lock-free read has checked its master and not yet taken its element.
thread_local std::function<void()> between_looks;

}  // namespace firn::test::schedule_threads_test

template <>
struct firn::detail::read_pause<firn::test::schedule_threads_test::paused> {
  static void wait() {
    if (const auto once = std::exchange(test::schedule_threads_test::between_looks, nullptr))
      once();
  }
};

namespace firn::test::schedule_threads_test {
namespace {

using namespace std::chrono_literals;
using Schedule = leak_checked;

TEST_F(Schedule, AReaderSeesThatItsMasterWasWritten) {
  const trailer_array<paused> array(4, paused{1});
  trailer_array<paused> other;
  between_looks = [&] { std::jthread([&] { other = array.set(0, paused{2}); }); };
  EXPECT_EQ(array.get(0).value, 1);
  EXPECT_EQ(other.get(0).value, 2);
}

TEST_F(Schedule, AMasterOutlivesItsLastReader) {
  const trailer_array<paused> array(4, paused{1});
  const trailer_view<paused> pin = array.view();
  std::future<void> replaced;
  between_looks = [&] {
    replaced = std::async(std::launch::async,
                          [&] { EXPECT_EQ(array.set(0, paused{2}).view()[0].value, 2); });
    EXPECT_EQ(replaced.wait_for(200ms), std::future_status::timeout);
  };
  EXPECT_EQ(array.get(0).value, 1);
  replaced.get();
}

// A list calls back while it is halfway through a change. No other change may get in then.
TEST_F(Schedule, ChangesToAListOfKinExcludeEachOther) {
  for (const bool adding : {false, true}) {
    for (const bool rival_adds : {false, true}) {
      std::array<detail::kin, 5> branches;
      const detail::header mortal(detail::bits::sole_frozen, 0);
      const auto ignore = [](detail::slot_set /*slots*/) {};
      branches[0].add_copy(&mortal, branches[1], 1, ignore);
      branches[1].add_copy(&mortal, branches[2], 2, ignore);
      std::future<void> rival;
      const auto halfway = [&](detail::slot_set /*slots*/) {
        rival = std::async(std::launch::async, [&] {
          rival_adds ? branches[1].add_copy(&mortal, branches[4], 8, ignore)
                     : branches[1].detach(ignore);
        });
        EXPECT_EQ(rival.wait_for(100ms), std::future_status::timeout);
      };
      adding ? branches[0].add_copy(&mortal, branches[3], 4, halfway) : branches[0].detach(halfway);
      rival.get();
    }
  }
}

}  // namespace
}  // namespace firn::test::schedule_threads_test
