// Files and programs whose types differ, and values that cannot be saved.

#include <firn/save.h>
#include <gmock/gmock.h>

#include <mutex>

#include "support/objects.h"
#include "support/saved_types.h"

namespace firn::test::evolution_test {

struct old_point {
  std::int16_t x = 1;
  vector<std::string> dropped = {"a"};
  float weight = 2.5;
  vector<std::uint8_t> levels = {200};
  vector<std::uint8_t> same_levels = levels;
};

struct new_point {
  double mass = 0;
  vector<std::int32_t> levels;
  std::string added = "default";
  ref<int> made = make<int>(7);
  vector<std::uint8_t> same_levels;
  std::int64_t x = 0;
  shallow<std::mutex*> guard = nullptr;
};

}  // namespace firn::test::evolution_test

template <>
inline constexpr firn::field_rename firn::renamed_fields<firn::test::evolution_test::new_point>[] =
    {{"weight", "mass"}};

template <>
inline constexpr bool firn::is_transient<firn::shallow<std::mutex*>> = true;

namespace firn::test::evolution_test {
namespace {

using ::testing::HasSubstr;

using Evolution = leak_checked;

template <class To, class From>
std::string error_of(const From& value) {
  const auto loaded = decode<To>(encode(value).value());
  EXPECT_EQ(loaded.status().code(), absl::StatusCode::kInvalidArgument);
  return std::string(loaded.status().message());
}

TEST_F(Evolution, FieldsMatchByName) {
  const auto points = decode<vector<new_point>>(encode(vector<old_point>(2)).value()).value();
  const new_point& point = points[1];
  EXPECT_TRUE(point.x == 1 && point.mass == 2.5 && point.added == "default" &&
              point.made.is_frozen());
  EXPECT_TRUE(point.levels == vector<int>{200} && point.same_levels == vector<std::uint8_t>{200});
}

template <class T>
struct holder {
  struct inner {
    T x{};
  };
  map<int, inner> items = {{1, {}}};
};

struct unrelated {
  std::int32_t y;
};

TEST_F(Evolution, AMismatchNamesTheFieldAndBothTypes) {
  EXPECT_EQ(error_of<holder<std::int32_t>>(holder<std::string>()),
            "the data: the field holder.items.x is text in the file, but int32 in the program");
  EXPECT_THAT(error_of<std::int32_t>(std::int64_t{1}),
              HasSubstr("is int64 in the file, but int32"));
  EXPECT_THAT(error_of<std::uint64_t>(std::int8_t{1}),
              HasSubstr("is int8 in the file, but uint64"));
  EXPECT_THAT(error_of<float>(std::int32_t{1}), HasSubstr("is int32 in the file, but float32"));
  EXPECT_THAT(error_of<std::chrono::seconds>(std::chrono::milliseconds(1)),
              HasSubstr("int64 of 1/1000 s in the file"));
  EXPECT_THAT(error_of<unrelated>(holder<int>::inner()),
              HasSubstr("with the field x, but unrelated in the program, with the field y"));
  EXPECT_THAT((error_of<std::array<int, 2>>(std::vector{1})),
              HasSubstr("has 1 elements in the file, but 2"));
  EXPECT_THAT(error_of<saved::percent>(101), HasSubstr("was refused: more than 100%"));
  EXPECT_THAT(error_of<dag<int>>(digraph<int>{{1, 2}, {2, 1}}), HasSubstr("has a cycle"));
}

TEST_F(Evolution, AlternativesMatchByNameAndThenByPosition) {
  using before = std::variant<int, saved::item, unrelated>;
  using after = std::variant<long, unrelated, std::string>;
  EXPECT_EQ(decode<after>(encode(before(unrelated{5})).value())->index(), 1U);
  EXPECT_EQ(std::get<long>(decode<after>(encode(before(4)).value()).value()), 4);
  EXPECT_THAT(error_of<after>(before(saved::item())),
              HasSubstr("holds alternative 1 (item) in the file"));
}

struct square : saved::shape {
  [[nodiscard]] int size() const override { return 4; }
};

TEST_F(Evolution, ADerivedClassNeedsANameOnBothSides) {
  const frozen<saved::shape> one = make_frozen<square>();
  EXPECT_THAT(std::string(encode(one).status().message()),
              HasSubstr("::square, which needs a name in files. Write FIRN_CLASS("));
  std::string bytes;
  {
    const detail::class_registration name(detail::named_class<true, square>("square", 0));
    bytes = encode(one).value();
    EXPECT_EQ(decode<frozen<saved::shape>>(bytes).value()->size(), 4);
    EXPECT_THAT(std::string(decode<frozen<saved::labelled>>(bytes).status().message()),
                HasSubstr("a square in the file, which is no labelled"));
  }
  EXPECT_THAT(std::string(decode<frozen<saved::shape>>(bytes).status().message()),
              HasSubstr("or FIRN_SAVED_CLASS has that name"));
}

class partly_listed {
  ref<int> listed_;
  std::string forgotten_;
  FIRN_FIELDS(listed_);
};

struct nest {
  std::vector<nest> inside;
};

TEST_F(Evolution, WhatWouldBeLostIsRefused) {
  EXPECT_THAT(std::string(encode(partly_listed()).status().message()),
              HasSubstr("has members that its FIRN_FIELDS or FIRN_DESCRIBE does not list"));
  EXPECT_THROW((void)encode(make<int>(1)), frozen_error);
  nest deep;
  for (int i = 0; i < 1000; ++i) {
    nest outer;
    outer.inside.push_back(std::move(deep));
    deep = std::move(outer);
  }
  EXPECT_THAT(std::string(encode(deep).status().message()), HasSubstr("firn::box"));
  EXPECT_TRUE(decode<nest>(encode(deep.inside[0]).value()).ok());
}

struct knot {
  ref<knot> next;
};

struct frozen_knot {
  frozen<frozen_knot> next;
};

TEST_F(Evolution, ACycleCannotBeLoadedThroughAFrozenHandle) {
  const auto loop = make<knot>();
  loop.edit().next = make<knot>(loop);
  EXPECT_FALSE(decode<frozen<frozen_knot>>(encode(freeze(loop)).value()).ok());
}

}  // namespace
}  // namespace firn::test::evolution_test
