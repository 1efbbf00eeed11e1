// Objects and fixtures that the tests of the lifecycle share.

#ifndef FIRN_TESTS_SUPPORT_OBJECTS_H_
#define FIRN_TESTS_SUPPORT_OBJECTS_H_

#include <firn/cycles.h>
#include <firn/freeze.h>
#include <firn/memory.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <set>
#include <utility>
#include <vector>

#include "support/scale.h"

namespace firn::test {

/// Fails a test that leaves anything alive.
class leak_checked : public ::testing::Test {
 protected:
  ~leak_checked() override {
    EXPECT_EQ(stats().live_objects, before_.live_objects);
    EXPECT_EQ(stats().live_bytes, before_.live_bytes);
  }

  [[nodiscard]] std::size_t live() const { return stats().live_objects - before_.live_objects; }

 private:
  memory_stats before_ = stats();
};

/// An id that is in `alive()` for as long as it exists, independently of Firn's own statistics.
class tracked_id {
 public:
  tracked_id(int id) : id_(id) { alive().insert(id); }  // NOLINT(google-explicit-constructor)
  tracked_id(const tracked_id& other) : tracked_id(other.id_) {}
  tracked_id& operator=(const tracked_id&) = delete;
  ~tracked_id() {
    const auto found = alive().find(id_);
    if (found != alive().end()) {
      alive().erase(found);
    } else {
      ADD_FAILURE() << id_ << " was destroyed twice";
    }
  }

  operator int() const { return id_; }  // NOLINT(google-explicit-constructor)

  static std::multiset<int>& alive() {
    static std::multiset<int> ids;
    return ids;
  }

 private:
  int id_;
};

struct node {
  tracked_id id;
  std::vector<ref<node>> out;
};

using edge_list = std::vector<std::pair<std::size_t, std::size_t>>;

/// Nodes with the ids 0 to `size` - 1.
inline std::vector<ref<node>> make_nodes(std::size_t size, const edge_list& edges) {
  std::vector<ref<node>> nodes;
  nodes.reserve(size);
  for (std::size_t i = 0; i < size; ++i) nodes.push_back(make<node>(static_cast<int>(i)));
  for (const auto& [from, to] : edges) nodes[from].edit().out.push_back(nodes[to]);
  return nodes;
}

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_OBJECTS_H_
