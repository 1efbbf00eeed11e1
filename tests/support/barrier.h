// `std::barrier` and `std::latch`, which in libstdc++ 12 can miss a wake-up on a system without
// futexes.

#ifndef FIRN_TESTS_SUPPORT_BARRIER_H_
#define FIRN_TESTS_SUPPORT_BARRIER_H_

#include <condition_variable>
#include <cstddef>
#include <mutex>

namespace firn::test {

class barrier {
 public:
  explicit barrier(std::size_t threads) : threads_(threads) {}

  void arrive_and_wait() {
    std::unique_lock lock(mutex_);
    const std::size_t round = arrivals_++ / threads_;
    if (arrivals_ % threads_ == 0) changed_.notify_all();
    changed_.wait(lock, [&] { return arrivals_ / threads_ != round; });
  }

 private:
  std::size_t threads_;
  std::size_t arrivals_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
};

class latch {
 public:
  explicit latch(std::size_t count) : count_(count) {}

  void count_down() {
    const std::lock_guard lock(mutex_);
    if (--count_ == 0) changed_.notify_all();
  }
  void wait() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return count_ == 0; });
  }

 private:
  std::size_t count_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_BARRIER_H_
