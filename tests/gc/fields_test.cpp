#include <absl/container/btree_set.h>
#include <absl/container/fixed_array.h>
#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>
#include <absl/status/statusor.h>
#include <absl/types/optional.h>
#include <absl/types/variant.h>

#include <any>
#include <atomic>
#include <boost/container/flat_map.hpp>
#include <boost/container/small_vector.hpp>
#include <boost/container/stable_vector.hpp>
#include <boost/container/static_vector.hpp>
#include <boost/container_hash/hash.hpp>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <sstream>
#include <stack>
#include <string>
#include <unordered_map>
#include <valarray>
#include <variant>

#include "support/objects.h"

// Shaped as C++26's std::inplace_vector and C++23's std::flat_map.
namespace absl {

struct in_place_list {
  using value_type = firn::ref<int>;
  std::array<value_type, 2> room;
  [[nodiscard]] auto begin() const { return room.begin(); }
  [[nodiscard]] auto end() const { return room.end(); }
  void clear();
};

struct two_columns {
  using key_container_type = std::vector<firn::ref<int>>;
  using mapped_container_type = key_container_type;
  using key_type = firn::ref<int>;
  using mapped_type = key_type;
  using value_type = std::pair<key_type, mapped_type>;
  key_container_type first, second;
  [[nodiscard]] const auto& keys() const { return first; }
  [[nodiscard]] const auto& values() const { return second; }
};

}  // namespace absl

namespace firn::test::fields_test {
namespace {

using Fields = leak_checked;
using edge = ref<int>;

/// How often tracing finds the one edge that `build` puts into a value.
template <class Build>
int times_found(Build build) {
  const edge target = make<int>(1);
  const auto value = build(target);
  int found = 0;
  detail::for_each_edge(value, [&](const auto&) { ++found; });
  freeze_reachable(value);
  EXPECT_EQ(target.is_frozen(), found > 0);
  return found;
}

#define FOUND_IN(...) times_found([](const edge& e) { return __VA_ARGS__; })

TEST_F(Fields, StandardWrappers) {
  EXPECT_EQ(FOUND_IN(std::array<edge, 3>{nullptr, e, e}), 2);
  EXPECT_EQ(FOUND_IN(std::pair<int, edge>(1, e)), 1);
  EXPECT_EQ(FOUND_IN(std::tuple<edge, std::string, edge>(e, "", e)), 2);
  EXPECT_EQ(FOUND_IN(std::optional<edge>(e)), 1);
  EXPECT_EQ(FOUND_IN(e ? std::optional<edge>() : e), 0);
  EXPECT_EQ(FOUND_IN(std::variant<std::monostate, edge>(e)), 1);
  EXPECT_EQ(FOUND_IN(std::variant<int, edge>(*e)), 0);
  EXPECT_EQ(FOUND_IN(std::make_unique<const edge>(e)), 1);
}

TEST_F(Fields, StandardContainers) {
  EXPECT_EQ(FOUND_IN(std::deque{e}), 1);
  EXPECT_EQ(FOUND_IN(std::list{e}), 1);
  EXPECT_EQ(FOUND_IN(std::forward_list{e}), 1);
  EXPECT_EQ(FOUND_IN(std::stack(std::deque{e})), 1);
  EXPECT_EQ(FOUND_IN(std::multimap<edge, edge>{{e, e}}), 2);
  EXPECT_EQ(FOUND_IN(std::unordered_map<int, std::vector<std::optional<edge>>>{{1, {e, {}}}}), 1);
}

TEST_F(Fields, AbseilAndBoost) {
  namespace bc = boost::container;
  EXPECT_EQ(FOUND_IN(absl::flat_hash_map<int, edge>{{1, e}}), 1);
  EXPECT_EQ(FOUND_IN(absl::btree_set<edge>{e}), 1);
  EXPECT_EQ(FOUND_IN(absl::InlinedVector<edge, 2>{e}), 1);
  EXPECT_EQ(FOUND_IN(absl::FixedArray<edge>{e}), 1);
  EXPECT_EQ(FOUND_IN(absl::optional<edge>(e)), 1);
  EXPECT_EQ(FOUND_IN(absl::variant<int, edge>(e)), 1);
  EXPECT_EQ(FOUND_IN(bc::small_vector<edge, 2>{e}), 1);
  EXPECT_EQ(FOUND_IN(bc::static_vector<edge, 2>{e}), 1);
  EXPECT_EQ(FOUND_IN(bc::stable_vector<edge>{e}), 1);
  EXPECT_EQ(FOUND_IN(bc::flat_map<int, edge>{{1, e}}), 1);
}

TEST_F(Fields, ContainersWithoutAnAllocator) {
  EXPECT_EQ(FOUND_IN(absl::StatusOr<edge>(e)), 1);
  EXPECT_EQ(FOUND_IN(e ? absl::StatusOr<edge>(absl::NotFoundError("")) : e), 0);
  EXPECT_EQ(FOUND_IN(std::valarray<edge>(e, 2)), 2);
  EXPECT_EQ(FOUND_IN(absl::in_place_list{{e, e}}), 2);
  EXPECT_EQ(FOUND_IN(absl::two_columns{{e}, {e}}), 2);
  EXPECT_EQ(FOUND_IN(std::pair(absl::StatusOr<int*>(nullptr), e)), 1);
}

struct marker {};
struct other_marker {};

struct marked : marker, other_marker {
  int id;
  edge last;
};

struct with_arrays {
  char name[4096];  // NOLINT(modernize-avoid-c-arrays)
  edge grid[2][2];  // NOLINT(modernize-avoid-c-arrays)
};
struct tree {
  std::vector<tree> children;
  edge leaf;
};
struct no_default {
  explicit no_default(int /*unused*/) {}
};
struct awkward {
  std::any first;
  no_default second;
  edge last;
};
struct with_initialisers {
  int flag : 1 = 0;
  no_default second{1};
  edge last;
};

struct marked_awkward : marker {
  edge first;
  no_default last;
};

struct marked_borrower : marker {
  const int& limit;
  edge last;
};

struct takes_anything {
  takes_anything(auto&& /*source*/) {}  // NOLINT(google-explicit-constructor)
};

struct erased_first {
  takes_anything first;
  no_default second;
  edge last;
};

struct named_union {
  union {
    int whole;
    float real;
  } number;
  edge last;
};

struct many {
  int a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, b0, b1, b2, b3, b4, b5, b6, b7, b8, b9;
  int c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, d0, d1, d2, d3;
  edge last;
};

TEST_F(Fields, Aggregates) {
  EXPECT_EQ(FOUND_IN(marked{{}, {}, 1, e}), 1);
  EXPECT_EQ(FOUND_IN(marked_awkward{{}, e, no_default(1)}), 1);
  EXPECT_EQ(FOUND_IN(marked_borrower{{}, *e, e}), 1);
  EXPECT_EQ(FOUND_IN(erased_first{1, no_default(1), e}), 1);
  EXPECT_EQ(FOUND_IN(named_union{{1}, e}), 1);
  EXPECT_EQ(times_found([](const edge& e) {
              many all{};
              all.last = e;
              return all;
            }),
            1);
  EXPECT_EQ(FOUND_IN(with_arrays{"", {{e, nullptr}, {nullptr, e}}}), 2);
  EXPECT_EQ(FOUND_IN(tree{{tree{{}, e}, tree{{tree{{}, e}}, nullptr}}, e}), 3);
  EXPECT_EQ(FOUND_IN(awkward{1, no_default(1), e}), 1);
  EXPECT_EQ(FOUND_IN(with_initialisers{.last = e}), 1);
}

class base {
 public:
  explicit base(edge e) : edge_(std::move(e)) {}

 private:
  FIRN_FIELDS(edge_);
  edge edge_;
};
struct adds_nothing : base {
  using base::base;
};
struct adds_a_field : base {
  edge more;
  FIRN_FIELDS(static_cast<const base&>(*this), more);
};

struct lists_twice {
  edge one;
  FIRN_FIELDS(one, one);
};

TEST_F(Fields, ClassesThatListThem) {
  EXPECT_EQ(FOUND_IN(lists_twice{e}), 1);
  EXPECT_EQ(FOUND_IN(base(e)), 1);
  EXPECT_EQ(FOUND_IN(adds_nothing(e)), 1);
  EXPECT_EQ(FOUND_IN(adds_a_field{base(e), e}), 2);
}

class opaque {
 public:
  explicit opaque(edge e) : edge_(std::move(e)) {}

 private:
  edge edge_;
};
struct borrower {
  const edge& borrowed;
};

TEST_F(Fields, WhatAValueDoesNotOwnAloneIsNotTraced) {
  EXPECT_EQ(FOUND_IN(opaque(e)), 0);
  EXPECT_EQ(FOUND_IN(shallow<edge>(e)), 0);
  EXPECT_EQ(FOUND_IN(&e), 0);
  EXPECT_EQ(FOUND_IN(borrower{e}), 0);
  EXPECT_EQ(FOUND_IN(std::tie(e)), 0);
  EXPECT_EQ(FOUND_IN(std::span(&e, 1)), 0);
  EXPECT_EQ(FOUND_IN(std::make_shared<const edge>(e)), 0);
}

TEST_F(Fields, ShallowOnesCompareHashAndPrintAsTheirValues) {
  struct entry {
    shallow<std::string> note;
    auto operator<=>(const entry&) const = default;
  };
  const std::string text = "note";
  const shallow<std::string> field = text;
  EXPECT_TRUE(entry{"a"} == entry{"a"} && entry{"a"} < entry{"b"} && entry{"a"} != entry{"b"});
  EXPECT_TRUE(field == "note" && text == field && field < "other" && "a" < field);
  EXPECT_EQ(std::hash<shallow<std::string>>{}(field), std::hash<std::string>{}(text));
  EXPECT_EQ(boost::hash<shallow<std::string>>{}(field), boost::hash<std::string>{}(text));
  EXPECT_EQ(absl::HashOf(field), absl::HashOf(text));
  EXPECT_EQ((std::ostringstream() << field).str(), text);
  static_assert(!std::equality_comparable<shallow<marker>> && sizeof(field) == sizeof(text));
  static_assert(!std::is_default_constructible_v<std::hash<shallow<marker>>>);
}

TEST_F(Fields, ShallowOnesStayWritable) {
  struct cached {
    shallow<int*> outside;
    shallow<std::atomic<int>> hits;
    shallow<std::mutex> mutex;
    void (*callback)() = nullptr;
  };
  int counter = 0;
  const frozen<cached> object = make_frozen<cached>(&counter);
  const std::lock_guard lock(*object->mutex);
  ++**object->outside;
  ++*object->hits;
  EXPECT_EQ(counter, 1);
  EXPECT_EQ(object->hits->load(), 1);
}

}  // namespace
}  // namespace firn::test::fields_test
