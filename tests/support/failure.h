// Failing each allocation in turn. For tests that are linked with failing_new.cpp.

#ifndef FIRN_TESTS_SUPPORT_FAILURE_H_
#define FIRN_TESTS_SUPPORT_FAILURE_H_

#include <firn/memory.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <new>

namespace firn::test {

/// While one of these lives, the `nth` allocation of this thread throws, counting from 1. If the
/// failure is `lasting`, so do all later ones. Firn's pool is off, so each object counts.
class failing_allocation {
 public:
  explicit failing_allocation(std::size_t nth, bool lasting = false);
  failing_allocation(const failing_allocation&) = delete;
  failing_allocation& operator=(const failing_allocation&) = delete;
  ~failing_allocation();

  /// Whether the latest failure that was asked for has come about.
  [[nodiscard]] static bool happened();
};

/// Runs `work` with its `nth` allocation failing. Returns false if it made fewer than that.
template <class Work>
bool run_with_failure(std::size_t nth, Work&& work) {
  try {
    const failing_allocation failure(nth);
    work();
  } catch (const std::bad_alloc&) {
    EXPECT_TRUE(failing_allocation::happened());
  }
  return failing_allocation::happened();
}

/// Runs `work` once for each allocation that it makes, failing that one, and once more without a
/// failure. Nothing may stay alive. Returns the number of failures.
template <class Work>
std::size_t for_each_failing_allocation(Work&& work) {
  const memory_stats before = stats();
  for (std::size_t nth = 1;; ++nth) {
    const bool failed = run_with_failure(nth, work);
    EXPECT_EQ(stats().live_objects, before.live_objects) << "after failing allocation " << nth;
    EXPECT_EQ(stats().live_bytes, before.live_bytes) << "after failing allocation " << nth;
    if (!failed || ::testing::Test::HasFailure()) return nth - 1;
  }
}

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_FAILURE_H_
