#ifndef FIRN_TESTS_SUPPORT_POLICY_H_
#define FIRN_TESTS_SUPPORT_POLICY_H_

#include <firn/cycles.h>

namespace firn::test {

/// Sets this thread's policy for a scope, and counts what the collector does meanwhile.
class with_policy {
 public:
  explicit with_policy(cycle_policy policy) : previous_(set_cycle_policy(policy)) {}
  with_policy(const with_policy&) = delete;
  with_policy& operator=(const with_policy&) = delete;
  ~with_policy() { set_cycle_policy(previous_); }

  [[nodiscard]] std::size_t collections() const {
    return cycle_stats().collections - before_.collections;
  }
  [[nodiscard]] std::size_t scanned() const { return cycle_stats().scanned - before_.scanned; }

 private:
  cycle_policy previous_;
  cycle_statistics before_ = cycle_stats();
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_POLICY_H_
