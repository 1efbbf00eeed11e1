// Values whose meaning depends on which object, or which alternative, they hold.

#include <firn/save.h>
#include <gmock/gmock.h>

#include <queue>
#include <set>

#include "support/objects.h"

namespace firn::test::identity_test {

struct shape {
  virtual ~shape() = default;
};

struct worded : shape {
  std::string word;
};

struct knot {
  explicit knot(ref<knot> first) : next(std::move(first)) {}
  ref<knot> next;
  FIRN_FIELDS(next);
};

}  // namespace firn::test::identity_test

template <>
struct firn::save_converter<firn::test::identity_test::worded> {
  using worded = test::identity_test::worded;
  static std::string to(const worded& each) { return each.word; }
  static worded from(const std::string& /*word*/) { return {}; }
};

template <>
struct firn::save_converter<firn::test::identity_test::knot> {
  using knot = test::identity_test::knot;
  static ref<knot> to(const knot& each) { return each.next; }
  static knot from(ref<knot> next) { return knot(std::move(next)); }
};

namespace firn::test::identity_test {
namespace {

using ::testing::HasSubstr;

using Identity = leak_checked;

template <class To, class From>
To reloaded(const From& value) {
  return decode<To>(encode(value).value()).value();
}

template <int>
struct operands {
  int left = 0;
};
struct sum {
  int left = 0;
};
struct difference {
  int left = 0;
};
struct product {
  int left = 0;
};

TEST_F(Identity, ANewAlternativeDoesNotTakeThePlaceOfAnother) {
  using before = std::variant<box<sum>, box<product>>;
  const before held = box<product>(product{2});
  EXPECT_EQ((reloaded<std::variant<box<sum>, box<difference>, box<product>>>(held).index()), 2U);
  EXPECT_FALSE((decode<std::variant<box<sum>, box<difference>>>(encode(held).value()).ok()));

  EXPECT_EQ((reloaded<std::variant<bool, double, int>>(std::variant<bool, int>(3)).index()), 2U);
  const std::variant<vector<sum>, vector<product>> list = vector<product>(1);
  EXPECT_EQ((reloaded<std::variant<vector<product>, vector<sum>>>(list).index()), 0U);
  using alike = std::variant<int, int, sum, box<sum>, operands<0>, operands<1>>;
  for (const alike& each : {alike(std::in_place_index<1>), alike(box<sum>()), alike(operands<1>())})
    EXPECT_EQ(reloaded<alike>(each).index(), each.index());
}

struct city;

struct by_name {
  bool operator()(const ref<city>& a, const ref<city>& b) const;
  std::size_t operator()(const ref<city>& each) const;
};

struct city {
  frozen<std::string> name;
  std::set<ref<city>, by_name> near;
  std::priority_queue<ref<city>, std::vector<ref<city>>, by_name> queue;
  sorted_set_builder<ref<city>, by_name> sorted;
  set_builder<ref<city>, by_name> hashed;
  map_builder<int, std::set<ref<city>, by_name>> inside;
};

bool by_name::operator()(const ref<city>& a, const ref<city>& b) const {
  return *a->name < *b->name;
}
std::size_t by_name::operator()(const ref<city>& each) const {
  return std::hash<std::string>()(*each->name);
}

frozen<city> linked_cities(std::size_t count) {
  std::vector<ref<city>> all;
  for (std::size_t i = 0; i < count; ++i) {
    all.push_back(make<city>());
    all.back().edit().name = make_frozen<std::string>(std::to_string(100 + i));
  }
  for (const ref<city>& from : all) {
    city& here = from.edit();
    for (const ref<city>& to : all) {
      here.near.insert(to);
      here.queue.push(to);
      here.sorted.insert(to);
      here.hashed.insert(to);
    }
    here.inside[1] = here.near;
  }
  return freeze(all[0]);
}

void expect_linked(const frozen<city>& first, std::size_t count) {
  ASSERT_EQ(first->near.size(), count);
  for (const ref<city>& each : first->near) {
    EXPECT_TRUE(each.is_frozen() && std::ranges::is_sorted(each->near, by_name()));
    EXPECT_TRUE(each->near == first->near && each->inside.at(1) == first->near);
    EXPECT_TRUE(std::ranges::equal(each->sorted, first->near) && first->hashed.contains(each));
    EXPECT_EQ(each->queue.top(), *first->near.rbegin());
  }
}

TEST_F(Identity, KeysOnACycleMayBeComparedByTheirContents) {
  for (const std::size_t count : {1U, 2U, 3U, 70U})
    expect_linked(reloaded<frozen<city>>(linked_cities(count)), count);
}

struct marked {
  virtual ~marked() = default;
  int mark = 0;
  FIRN_FIELDS(mark);
};

struct circle : marked, shape {
  FIRN_FIELDS(static_cast<const marked&>(*this));
};

FIRN_SAVED_CLASS("marked circle", circle);
FIRN_SAVED_CLASS("worded", worded);

TEST_F(Identity, SharedPointersOfSeveralTypesKeepOneObject) {
  const auto number = std::make_shared<int>(1);
  using numbers = std::pair<std::shared_ptr<int>, std::shared_ptr<const int>>;
  const auto [a, b] = reloaded<numbers>(numbers(number, number));
  EXPECT_EQ(a, b);

  const auto one = std::make_shared<circle>();
  one->mark = 7;
  using views = std::tuple<std::shared_ptr<const shape>, std::shared_ptr<circle>,
                           std::shared_ptr<marked>, std::shared_ptr<shape>>;
  const auto [base, whole, other, none] = reloaded<views>(views(one, one, one, nullptr));
  EXPECT_TRUE(base == whole && other == whole && other->mark == 7 && !none);
}

TEST_F(Identity, WhatCouldNotBeLoadedIsNotSaved) {
  EXPECT_THAT(std::string(encode(frozen<shape>(make_frozen<worded>())).status().message()),
              HasSubstr("whose converter gives no struct"));
  const auto loop = make<knot>(nullptr);
  loop.edit().next = make<knot>(loop);
  EXPECT_THAT(std::string(encode(freeze(loop)).status().message()),
              HasSubstr("a cycle that runs through a converter"));
}

struct spaced {
  int first = 0;
  int second = 0;
  FIRN_FIELDS(first /* or none */, second);
};

TEST_F(Identity, AFieldIsKeptHoweverItsListIsSpaced) {
  EXPECT_EQ(reloaded<spaced>(spaced{1, 2}).first, 1);
}

}  // namespace
}  // namespace firn::test::identity_test
