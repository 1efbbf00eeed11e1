// Versions that share branches and elements, made and dropped on several threads.

#include <firn/immortal.h>

#include <mutex>
#include <random>
#include <thread>

#include "support/objects.h"
#include "support/vector_program.h"

namespace firn::test::vector_threads_test {
namespace {

using VectorThreads = leak_checked;

template <class T>
void derive_and_swap(const vector<T>& base) {
  struct version {
    vector<T> actual;
    std::vector<int> expected;
  };
  std::mutex mutex;
  std::vector<version> shared(3, {base, std::vector<int>(base.size())});
  std::vector<std::jthread> threads;
  for (unsigned seed = 0; seed < 4; ++seed) {
    threads.emplace_back([&, seed] {
      std::mt19937 random(seed);
      for (int round = 0; round < 1000; ++round) {
        version mine;
        {
          const std::lock_guard lock(mutex);
          mine = shared[random() % shared.size()];
        }
        if (round % 16 == 0) mine = {base, std::vector<int>(base.size())};
        for (int i = 0; i < 6; ++i) {
          const std::size_t index = random() % mine.expected.size();
          mine.expected[index] = round;
          mine.actual = random() % 3 == 0 ? std::move(mine.actual).set(index, round)
                                          : mine.actual.set(index, round);
        }
        ASSERT_TRUE(matches(mine.actual, mine.expected));
        const std::lock_guard lock(mutex);
        std::swap(mine, shared[random() % shared.size()]);
      }
    });
  }
}

TEST_F(VectorThreads, ThreadsDeriveFromAndDropEachOthersVersions) {
  derive_and_swap(vector<tiny>(80, 0));
  derive_and_swap(vector<spelled>(40, 0));
}

TEST(ImmortalVector, LendsItsNodesToAllThreadsAndKeepsNoneOfTheirs) {
  static const vector<spelled> base(40, 0);
  immortalize(base);
  const std::size_t before = stats().live_objects;
  derive_and_swap(base);
  EXPECT_TRUE(matches(base, std::vector<int>(40)));
  EXPECT_EQ(stats().live_objects, before);
}

}  // namespace
}  // namespace firn::test::vector_threads_test
