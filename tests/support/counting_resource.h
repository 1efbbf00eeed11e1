#ifndef FIRN_TESTS_SUPPORT_COUNTING_RESOURCE_H_
#define FIRN_TESTS_SUPPORT_COUNTING_RESOURCE_H_

#include <firn/memory.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstddef>
#include <memory_resource>
#include <new>

namespace firn::test {

/// Firn's upstream for as long as it lives. Everything must have come back by then.
class counting_resource : public std::pmr::memory_resource {
 public:
  explicit counting_resource(pooling mode) { set_memory_resource(this, mode); }
  ~counting_resource() override {
    EXPECT_EQ(set_memory_resource(nullptr), this);
    EXPECT_EQ(bytes, 0);
  }

  std::atomic<std::size_t> bytes = 0;
  std::atomic<std::size_t> peak = 0;
  std::atomic<std::size_t> requests = 0;
  std::atomic<bool> exhausted = false;

 private:
  void* do_allocate(std::size_t size, std::size_t alignment) override {
    if (exhausted) throw std::bad_alloc();
    ++requests;
    peak = std::max(peak.load(), bytes += size);
    return std::pmr::new_delete_resource()->allocate(size, alignment);
  }
  void do_deallocate(void* block, std::size_t size, std::size_t alignment) override {
    bytes -= size;
    std::pmr::new_delete_resource()->deallocate(block, size, alignment);
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_COUNTING_RESOURCE_H_
