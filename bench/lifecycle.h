// Nodes with two edges, as Firn objects and under `std::shared_ptr`.

#ifndef FIRN_BENCH_LIFECYCLE_H_
#define FIRN_BENCH_LIFECYCLE_H_

#include <firn/freeze.h>

#include <cstddef>
#include <memory>
#include <memory_resource>
#include <utility>
#include <vector>

namespace firn::bench {

struct firn_heap {
  struct node {
    ref<node> first;
    ref<node> second;
  };
  using handle = ref<node>;

  static handle make(handle first, handle second) {
    return firn::make<node>(std::move(first), std::move(second));
  }
  static node& edit(const handle& target) { return target.edit(); }
};

struct shared_heap {
  struct node {
    std::shared_ptr<node> first;
    std::shared_ptr<node> second;
  };
  using handle = std::shared_ptr<node>;

  static handle make(handle first, handle second) {
    return std::make_shared<node>(node{std::move(first), std::move(second)});
  }
  static node& edit(const handle& target) { return *target; }
};

/// Blocks of one size in a row, for one thread, which are used again once all are free: as quick as
/// a pool can be. That of libstdc++ is slower than `malloc`.
class block_pool final : public std::pmr::memory_resource {
  static constexpr std::size_t chunk_size = std::size_t{3} << 20U;

  void* do_allocate(std::size_t size, std::size_t /*alignment*/) override {
    if (left_ < size) {
      if (used_ == chunks_.size()) chunks_.emplace_back(chunk_size);
      end_ = chunks_[used_++].data() + chunk_size;
      left_ = chunk_size;
    }
    ++live_;
    return end_ - std::exchange(left_, left_ - size);
  }
  void do_deallocate(void* /*block*/, std::size_t /*size*/, std::size_t /*alignment*/) override {
    if (--live_ == 0) used_ = left_ = 0;
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }

  std::vector<std::vector<std::byte>> chunks_;
  std::byte* end_ = nullptr;
  std::size_t used_ = 0;
  std::size_t left_ = 0;
  std::size_t live_ = 0;
};

/// The same nodes from a pool, as Firn's are.
struct pooled_heap : shared_heap {
  static handle make(handle first, handle second) {
    return std::allocate_shared<node>(std::pmr::polymorphic_allocator<node>(&pool),
                                      node{std::move(first), std::move(second)});
  }

  static inline block_pool pool;
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_LIFECYCLE_H_
