// Nodes with two edges, as Firn objects and under `std::shared_ptr`.

#ifndef FIRN_BENCH_LIFECYCLE_H_
#define FIRN_BENCH_LIFECYCLE_H_

#include <firn/freeze.h>

#include <memory>
#include <memory_resource>
#include <utility>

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

/// The same from a pool, as Firn's nodes are. This one serves only one thread.
struct pooled_heap : shared_heap {
  static handle make(handle first, handle second) {
    static std::pmr::unsynchronized_pool_resource pool;
    return std::allocate_shared<node>(std::pmr::polymorphic_allocator<node>(&pool),
                                      node{std::move(first), std::move(second)});
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_LIFECYCLE_H_
