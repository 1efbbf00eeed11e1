#include <firn/atom.h>
#include <firn/vector.h>

#include <deque>
#include <thread>

#include "support/barrier.h"
#include "support/objects.h"

namespace firn::test::atom_threads_test {
namespace {

using namespace std::chrono_literals;
using Atom = leak_checked;

static_assert(!std::is_copy_constructible_v<atom<frozen<int>>>);
constinit atom<vector<int>> global;

TEST_F(Atom, EachChangeRaisesTheVersion) {
  EXPECT_TRUE(global.read()->empty());
  atom<vector<int>> numbers;
  numbers.store({1});
  EXPECT_EQ(numbers.exchange({2}), vector<int>{1});

  vector<int> expected = {2};  // Equal, but not identical.
  EXPECT_FALSE(numbers.compare_exchange(expected, {3}));
  EXPECT_TRUE(numbers.compare_exchange(expected, {3}));
  EXPECT_FALSE(numbers.update([](const vector<int>&) { return std::nullopt; }));
  EXPECT_EQ(numbers.update([](const vector<int>& now) { return now.push_back(4); }),
            (vector<int>{3, 4}));
  EXPECT_EQ(numbers.version(), 4U);
}

TEST_F(Atom, AValueGoesWithItsLastGuardOrHandle) {
  std::optional<atom<frozen<tracked_id>>> shared(make_frozen<tracked_id>(1));
  std::vector<atom<frozen<tracked_id>>::guard> guards;
  for (int i = 0; i < 300; ++i) guards.push_back(shared->read());
  EXPECT_EQ((*guards[0]).use_count(), 1U);
  shared->store(make_frozen<tracked_id>(2));
  shared->store(make_frozen<tracked_id>(3));
  EXPECT_EQ(tracked_id::alive(), (std::multiset<int>{1, 3}));

  guards.erase(guards.begin() + 1, guards.end());
  EXPECT_EQ(int{**guards[0]}, 1);
  guards[0] = shared->read();
  shared.reset();
  EXPECT_EQ(tracked_id::alive(), std::multiset<int>{3});
  std::jthread([moved = std::move(guards)] {}).join();
  EXPECT_TRUE(tracked_id::alive().empty());
}

TEST_F(Atom, AReaderFollowsChanges) {
  atom<frozen<std::string>> shared;
  atom<frozen<std::string>>::reader cache(shared);
  EXPECT_EQ(*cache, nullptr);
  shared.store(make_frozen<std::string>("abc"));
  EXPECT_EQ(cache->size(), 3U);
  EXPECT_EQ(cache.version(), 1U);
}

TEST_F(Atom, WaitsForAChange) {
  atom<vector<int>> shared;
  EXPECT_FALSE(shared.wait_for_change(0, 2ms));
  EXPECT_TRUE(shared.wait_for_change(7, 0s));
  const std::jthread writer([&] {
    for (std::uint64_t seen = 0; seen < 400; seen += 2) {
      shared.store({});
      ASSERT_TRUE(shared.wait_for_change(seen + 1, std::chrono::hours::max()));
    }
  });
  for (std::uint64_t seen = 0; seen < 400; seen += 2) {
    ASSERT_TRUE(shared.wait_for_change(seen, 60s));
    shared.store({});
  }
}

TEST_F(Atom, ConcurrentUpdatesLoseNothing) {
  atom<vector<int>> shared;
  std::vector<std::jthread> threads;
  for (int i = 0; i < 4; ++i) {
    threads.emplace_back([&] {
      for (int j = 0; j < 1500; ++j) {
        shared.update([](const vector<int>& now) { return now.push_back(int(now.size())); });
      }
    });
  }
  threads.clear();
  EXPECT_EQ(shared.load(), vector<int>(std::views::iota(0, 6000)));
}

struct checksummed {
  std::uint64_t number;
  std::uint64_t complement = ~number;
  ~checksummed() { static_cast<volatile std::uint64_t&>(complement) = number; }
};

TEST_F(Atom, ReadersWith256GuardsSeeNothingTornFreedOrOlder) {
  atom<frozen<checksummed>> shared(make_frozen<checksummed>(0U));
  test::latch started(3);
  std::vector<std::jthread> readers;
  for (int i = 0; i < 3; ++i) {
    readers.emplace_back([&](const std::stop_token& stop) {
      std::deque<atom<frozen<checksummed>>::guard> guards;
      atom<frozen<checksummed>>::reader cache(shared);
      started.count_down();
      for (std::uint64_t last = 0; !stop.stop_requested();) {
        guards.push_back(shared.read());
        ASSERT_GE(guards.back()->number, last);
        ASSERT_EQ(guards.back()->number, guards.back().version());
        last = cache->number;
        ASSERT_EQ(guards.front()->complement, ~guards.front()->number);
        if (guards.size() > 256) guards.pop_front();
      }
    });
  }
  started.wait();
  for (std::uint64_t i = 1; i <= 3000; ++i) shared.store(make_frozen<checksummed>(i));
  readers.clear();
  EXPECT_EQ(live(), 2U);
}

}  // namespace
}  // namespace firn::test::atom_threads_test
