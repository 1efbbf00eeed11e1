#include <firn/atom.h>
#include <gmock/gmock.h>

#include <latch>
#include <thread>

#include "support/document.h"
#include "support/objects.h"

namespace firn::test::subscribe_threads_test {
namespace {

using namespace app;
using ::testing::ElementsAre;
using Subscribe = leak_checked;

void increment(atom<int>& number) {
  number.update([](int old) { return old + 1; });
}

TEST_F(Subscribe, AnAtomHoldsAnyDeeplyFrozenValue) {
  atom<document> state(sample(2, 2));
  document expected = sample(2, 1);
  EXPECT_FALSE(state.compare_exchange(expected, {}));
  EXPECT_TRUE(state.compare_exchange(expected, sample(3, 0)));
  EXPECT_EQ(state.read()->layers.size(), 3U);
  EXPECT_EQ(atom<box<std::string>>("abc").read()->size(), 3U);

  struct linked {
    std::string name = "a default that has to be allocated";
    ref<int> link{};
  };
  atom<linked> other;
  EXPECT_THROW(other.store({"", make<int>(1)}), frozen_error);
  EXPECT_TRUE(other.version() == 0 && other.read()->name == linked().name);
}

TEST_F(Subscribe, CallsOnlyWhenThePartChangesAndWhileTheTokenLasts) {
  auto state = std::make_unique<atom<document>>();
  std::vector<std::string> calls;
  subscription titles = state->subscribe(
      &document::title,
      [&](const auto& before, const auto& after) { calls.push_back(*before + ">" + *after); });
  const subscription sizes =
      state->subscribe([](const document& d) { return d.layers.size(); },
                       [&](std::size_t size) { calls.push_back(std::to_string(size)); });
  state->store(sample(1, 1));
  state->store(sample(1, 2));
  state->store(sample(2, 2));
  titles.reset();
  state->store({});
  state.reset();
  EXPECT_THAT(calls, ElementsAre(">title", "1", "2", "0"));
}

TEST_F(Subscribe, ACallbackMayStoreSubscribeUnsubscribeAndThrow) {
  atom<int> number;
  std::vector<int> calls;
  subscription first;
  subscription second;
  subscription late;
  first = number.subscribe([&, owned = std::string(50, 'x')](int now) {
    if (now == 1) number.store(2), number.store(3);
    if (now == 2) late = number.subscribe([&](int later) { calls.push_back(300 + later); });
    if (now == 3) first.reset(), second.reset();
    calls.push_back(int(owned.size() * 2) + now);
  });
  second = number.subscribe([&](int now) { calls.push_back(200 + now); });
  number.store(1);
  EXPECT_THAT(calls, ElementsAre(101, 201, 102, 202, 103));

  first = number.subscribe([](int /*now*/) { throw std::domain_error(""); });
  second = number.subscribe([&](int now) { calls.push_back(200 + now); });
  calls.clear();
  EXPECT_THROW(number.store(4), std::domain_error);
  EXPECT_THAT(calls, ElementsAre(304, 204));

  auto doomed = std::make_unique<atom<int>>();
  first = doomed->subscribe([&](int /*now*/) { doomed.reset(); });
  doomed->store(1);
  EXPECT_FALSE(doomed);
}

TEST_F(Subscribe, ManyWritersAreHeardInOrderWhileOthersComeAndGo) {
  constexpr int writes = 5000;
  atom<int> number;
  int last = 0;
  const subscription steady = number.subscribe([&](int before, int after) {
    EXPECT_TRUE(before == last && after > last);
    last = after;
  });
  {
    const std::jthread visitor([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        auto seen = std::make_unique<int>(-1);
        const subscription brief = number.subscribe([&](int before, int after) {
          EXPECT_TRUE(*seen == -1 || *seen == before);
          *seen = after;
        });
        std::this_thread::yield();
      }
    });
    std::array<std::jthread, 3> writers;
    for (std::jthread& each : writers) {
      each = std::jthread([&] {
        for (int i = 0; i < writes; ++i) increment(number);
      });
    }
  }
  EXPECT_EQ(last, 3 * writes);
}

TEST_F(Subscribe, AFirstSubscriberMissesNoStoreThatRacesWithIt) {
  for (int round = 0; round < 500; ++round) {
    atom<int> number;
    std::latch start(2);
    std::jthread writer([&] {
      start.arrive_and_wait();
      for (int i = 0; i < 200; ++i) increment(number);
    });
    int heard = 0;
    start.arrive_and_wait();
    const subscription token = number.subscribe([&](int now) { heard = now; });
    const int seen = number.load();
    writer.join();
    ASSERT_EQ(std::max(heard, seen), 200);
  }
}

TEST_F(Subscribe, UnsubscribingWaitsForACallThatHoldsNoLock) {
  atom<int> number;
  std::latch entered(1);
  bool finished = false;
  subscription token = number.subscribe([&](int now) {
    if (now != 1) return;
    std::jthread([&] { number.store(2), static_cast<void>(number.subscribe([](int) {})); }).join();
    entered.count_down();
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    finished = true;
  });
  const std::jthread writer([&] { number.store(1); });
  entered.wait();
  token.reset();
  EXPECT_TRUE(finished);
}

TEST_F(Subscribe, TwoCallbacksMayEndEachOther) {
  std::array<atom<int>, 2> numbers;
  std::array<subscription, 2> tokens;
  std::latch both(2);
  for (const std::size_t i : {0U, 1U}) {
    tokens[i] =
        numbers[i].subscribe([&, i](int) { both.arrive_and_wait(), tokens[1 - i].reset(); });
  }
  std::jthread other([&] { numbers[0].store(1); });
  numbers[1].store(1);
  other.join();
  EXPECT_FALSE(tokens[0] || tokens[1]);
}

TEST_F(Subscribe, AStuckCallbackPinsABoundedNumberOfVersions) {
  atom<int> number;
  std::latch entered(1);
  std::latch released(1);
  int last = 0;
  const subscription token = number.subscribe([&](int before, int after) {
    if (after == 1) entered.count_down(), released.wait();
    EXPECT_EQ(std::exchange(last, after), before);
  });
  std::jthread courier([&] { number.store(1); });
  entered.wait();
  for (int i = 2; i <= 5000; ++i) number.store(i);
  EXPECT_LT(live(), 1100U);
  released.count_down();
  courier.join();
  EXPECT_EQ(last, 5000);
}

}  // namespace
}  // namespace firn::test::subscribe_threads_test
