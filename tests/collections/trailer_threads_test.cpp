#include <mutex>
#include <random>
#include <thread>

#include "support/objects.h"
#include "support/trailer.h"

namespace firn::test::trailer_threads_test {
namespace {

/// Holds a version of its own family now and then.
struct linked {
  linked(int number = 0, trailer_array<linked> version = {})  // NOLINT(google-explicit-constructor)
      : value(number), earlier(std::move(version)) {}
  operator int() const { return value; }  // NOLINT(google-explicit-constructor)
  int value;
  trailer_array<linked> earlier;
  FIRN_FIELDS(value, earlier);
};

template <class T>
class TrailerThreads : public leak_checked {};

using elements = ::testing::Types<int, tallied, linked>;
TYPED_TEST_SUITE(TrailerThreads, elements, );

TYPED_TEST(TrailerThreads, FourReadOneVersionWhileAFifthDerivesOthers) {
  const trailer_array<TypeParam> fixed(std::views::iota(0, 16));
  std::vector<std::jthread> readers;
  for (int i = 0; i < 4; ++i) {
    readers.emplace_back([&](const std::stop_token& stop) {
      for (std::size_t at = 0; !stop.stop_requested(); at = (at + 1) % 16) {
        ASSERT_EQ(int(fixed.get(at)), int(at));
      }
    });
  }
  for (int i = 0; i < 5000; ++i) {
    const auto other = fixed.set(std::size_t(i) % 16, -1).set(3, -2);
    ASSERT_EQ(int(other.get(3)), -2);
  }
}

TYPED_TEST(TrailerThreads, ThreadsReadViewUpdateCollectAndDropEachOthersVersions) {
  using version = std::pair<trailer_array<TypeParam>, std::vector<int>>;
  std::mutex mutex;
  std::vector<version> shared(5, {trailer_array<TypeParam>(12, 0), std::vector<int>(12)});
  std::vector<std::jthread> threads;
  for (unsigned seed = 0; seed < 4; ++seed) {
    threads.emplace_back([&, seed] {
      std::mt19937 random(seed);
      for (int round = 0; round < 1000; ++round) {
        auto [array, expected] =
            (static_cast<void>(std::lock_guard(mutex)), version(shared[random() % 5]));
        for (int i = 0; i < 8; ++i) {
          const std::size_t index = random() % 12;
          TypeParam value = expected[index] = round;
          if constexpr (std::same_as<TypeParam, linked>) {
            if (random() % 8 == 0) value.earlier = array;
          }
          array = array.set(index, value);
        }
        if (round % 16 == 0) array.collect();
        ASSERT_EQ(round % 4 == 0 ? numbers(array.view()) : numbers(array), expected);
        version mine(array, expected);
        const std::lock_guard lock(mutex);
        std::swap(mine, shared[random() % 5]);
      }
    });
  }
}

}  // namespace
}  // namespace firn::test::trailer_threads_test
