// Threads derive from, read and drop each other's versions.

#include <mutex>
#include <random>
#include <thread>

#include "support/digraph_program.h"
#include "support/objects.h"

namespace firn::test::digraph_threads_test {
namespace {

using DigraphThreads = leak_checked;

TEST_F(DigraphThreads, EachSeesOnlyItsOwnUpdates) {
  using version = std::pair<dag<int>, graph_model>;
  std::mutex mutex;
  std::vector<version> shared(3);
  std::vector<std::jthread> threads;
  for (unsigned seed = 0; seed < 4; ++seed) {
    threads.emplace_back([&, seed] {
      std::mt19937 random(seed);
      for (int round = 0; round < 150; ++round) {
        version mine = (static_cast<void>(std::lock_guard(mutex)), version(shared[random() % 3]));
        for (int i = 0; i < 6; ++i) {
          const graph_update update(random, 100, false, mine.second);
          if (update.closes_cycle(mine.second)) continue;
          update.to_model(mine.second);
          mine.first = update.to_graph(std::move(mine.first));
        }
        ASSERT_TRUE(matches(mine.first, mine.second));
        const std::lock_guard lock(mutex);
        std::swap(mine, shared[random() % 3]);
      }
    });
  }
}

}  // namespace
}  // namespace firn::test::digraph_threads_test
