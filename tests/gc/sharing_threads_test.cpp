#include <array>
#include <atomic>
#include <set>
#include <thread>
#include <vector>

#include "support/barrier.h"
#include "support/counting_resource.h"
#include "support/objects.h"

namespace firn::test::sharing_threads_test {
namespace {

constexpr std::size_t threads = 4;
constexpr std::size_t mib = std::size_t{1} << 20U;

struct cell {
  int value = 0;
  ref<cell> next;
  ref<cell> tail;

  static inline std::atomic<int> deaths = 0;
  ~cell() {
    value = -1;  // A race with a reader, if the counts do not order them.
    ++deaths;
  }
};

/// Cells numbered 1 to `size` in a ring, all pointing at `tail`.
frozen<cell> ring(int size, const ref<cell>& tail = nullptr) {
  const ref<cell> last = make<cell>(size, nullptr, tail);
  ref<cell> first = last;
  for (int i = size - 1; i > 0; --i) first = make<cell>(i, first, tail);
  last.edit().next = first;
  return freeze(first);
}

template <class Work>
void in_parallel(Work work) {
  std::array<std::jthread, threads> all;
  for (std::size_t i = 0; i < threads; ++i) all[i] = std::jthread(work, i);
}

class Sharing : public leak_checked, public ::testing::WithParamInterface<pooling> {
 protected:
  counting_resource upstream_{GetParam()};
};

TEST_P(Sharing, AComponentDiesOnceOnWhicheverThreadIsLast) {
  cell::deaths = 0;
  constexpr int rounds = 300;
  std::vector<std::array<ref<cell>, threads>> handles(rounds);
  for (auto& round : handles) round.fill(ring(5, ring(3)));
  test::barrier start(threads);
  in_parallel([&](std::size_t me) {
    for (auto& round : handles) {
      start.arrive_and_wait();
      ref<cell> at = std::move(round[me]);
      int sum = 0;
      for (int i = 0; i < 5; ++i, at = at->next) sum += at->value;
      const frozen<cell> on_top = ring(2, at->tail);
      at.reset();
      EXPECT_EQ(sum + on_top->tail->value, 16);
    }
  });
  EXPECT_EQ(cell::deaths, rounds * (5 + 3 + (2 * threads)));
}

TEST_P(Sharing, ThreadsThawOneComponentAtOnce) {
  const frozen<cell> shared = ring(20);
  in_parallel([&](std::size_t) {
    for (int i = 0; i < 50; ++i) EXPECT_EQ(component_size(freeze(thaw(shared))), 20);
  });
  EXPECT_EQ(shared.use_count(), 1);
}

TEST_P(Sharing, WhatNeighboursDropIsReused) {
  std::array<frozen<cell>, threads> trays;
  test::barrier turn(threads);
  in_parallel([&](std::size_t me) {
    for (int round = 0; round < 40; ++round) {  // Some 30 MiB in all.
      trays[me] = ring(4000);
      static_cast<void>(stats());
      turn.arrive_and_wait();
      trays[(me + 1) % threads].reset();
      turn.arrive_and_wait();
    }
  });
  EXPECT_LE(upstream_.peak, 4 * mib);
}

TEST_P(Sharing, ObjectsOutliveTheirThreadAndItsCacheIsNotLost) {
  std::vector<frozen<cell>> kept(100);
  for (frozen<cell>& each : kept) {
    std::jthread([&] {
      ring(500);
      each = ring(3);
    });
  }
  EXPECT_EQ(live(), 300);
  EXPECT_LE(upstream_.peak, 2 * mib);
  for (const frozen<cell>& each : kept) EXPECT_EQ(each->next->value, 2);
}

TEST_P(Sharing, MemoryReturnsWhileTheThreadThatAllocatedItSleeps) {
  frozen<cell> big;
  test::latch built(1);
  test::latch done(1);
  const std::jthread builder([&] {
    big = ring(1'000'000);
    built.count_down();
    done.wait();
  });
  built.wait();
  EXPECT_EQ(live(), 1'000'000);
  big.reset();
  EXPECT_EQ(live(), 0);
  trim_memory();
  EXPECT_LE(upstream_.bytes, 10 * mib);  // Its caches and work lists pin a few chunks.
  EXPECT_THROW(set_memory_resource(nullptr), std::logic_error);
  done.count_down();
}

TEST(Slabs, AThreadDoesNotFillTheGapsBetweenAnothersObjects) {
  const counting_resource upstream(pooling::on);
  const auto line_of = [](const frozen<int>& each) { return std::uintptr_t(each.get()) / 64; };
  std::vector<frozen<int>> mine(2000);
  for (frozen<int>& each : mine) each = make_frozen<int>();
  std::set<std::uintptr_t> lines;
  for (std::size_t i = 0; i < mine.size(); i += 2) {
    lines.insert(line_of(mine[i]));
    mine[i + 1].reset();
  }
  trim_memory();
  std::jthread([&] {
    std::vector<frozen<int>> theirs(2000);
    for (frozen<int>& each : theirs)
      ASSERT_FALSE(lines.contains(line_of(each = make_frozen<int>())));
  });
}

INSTANTIATE_TEST_SUITE_P(Pooling, Sharing, ::testing::Values(pooling::on, pooling::off));

}  // namespace
}  // namespace firn::test::sharing_threads_test
