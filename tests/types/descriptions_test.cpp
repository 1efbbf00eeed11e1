// Described types that hold refs, registered classes, and what the awkward types do at their
// limits.

#include <absl/time/time.h>
#include <firn/firn.h>
#include <firn/save.h>
#include <gmock/gmock.h>

#include <chrono>
#include <filesystem>
#include <map>
#include <set>

#include "support/objects.h"
#include "support/vendor.h"

namespace firn::test::descriptions_test {

struct joint {
  vendor::spot<int, ref<joint>> by_member;
  vendor::tether<ref<joint>> by_image;
  vendor::chain<vendor::maybe<ref<joint>>> by_containers;
};

struct figure {
  virtual ~figure() = default;
  [[nodiscard]] virtual int size() const = 0;
};

template <class Number, int Scale>
struct bar : figure {
  explicit bar(Number given = 1) : length(given) {}
  [[nodiscard]] int size() const override { return static_cast<int>(length) * Scale; }
  Number length;
};

/// It has no `value`, and is registered all the same.
struct hook : figure {
  [[nodiscard]] int size() const override { return 0; }
  ref<joint> target;
  FIRN_FIELDS(target);
};

struct tag {
  int id = 0;
};
struct label : tag {
  int width = 0;
  FIRN_FIELDS(static_cast<const tag&>(*this), width);
};

struct register_bits {
  unsigned mode : 3 = 0;
  unsigned speed : 4 = 0;
};

struct named_bits {
  unsigned speed : 4 = 0;
  unsigned mode : 2 = 0;
};

}  // namespace firn::test::descriptions_test

template <class Number, int Scale>
FIRN_DESCRIBE((firn::test::descriptions_test::bar<Number, Scale>), length);
FIRN_DETAIL_BEGIN_LOOSE_ACCESS  // From a precompiled header, g++ 12 misplaces the macro's own
                                // pragmas.
    FIRN_DESCRIBE(firn::test::descriptions_test::named_bits, speed, mode);
FIRN_DETAIL_END_LOOSE_ACCESS

template <>
inline constexpr firn::field_rename  // NOLINTNEXTLINE(modernize-avoid-c-arrays)
    firn::renamed_fields<firn::test::descriptions_test::named_bits>[] = {{"#1", "mode"},
                                                                         {"#2", "speed"}};

namespace firn::test::descriptions_test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using long_bar = bar<std::int64_t, 2>;

FIRN_CLASS("bar", bar<std::int64_t, 2>);
FIRN_CLASS("hook", hook);
FIRN_CLASS("label", label);
FIRN_SAVED_CLASS("label in files", label);

using Descriptions = leak_checked;

template <class T>
std::vector<std::string> paths_between(const T& before, const T& after) {
  std::vector<std::string> paths;
  changes(before, after, [&](const change& each) { paths.push_back(each.path()); });
  return paths;
}

std::string message_of(const auto& result) { return std::string(result.status().message()); }

/// A ring of three, each of which leads on in another way.
ref<joint> ring() {
  const std::array all = {make<joint>(), make<joint>(), make<joint>()};
  const std::array last = {vendor::maybe<ref<joint>>(all[0])};
  all[0].edit().by_member.y = all[1];
  all[1].edit().by_image = {"next", all[2]};
  all[2].edit().by_containers = {last.begin(), last.end()};
  return all[0];
}

const joint* around(const joint& first) {
  return (**first.by_member.y->by_image.target()->by_containers.begin()).get();
}

TEST_F(Descriptions, ACycleThroughThemIsCollectedFrozenAndThawed) {
  ring();
  collect_cycles();
  EXPECT_EQ(live(), 0);

  const frozen<joint> first = freeze(ring());
  EXPECT_TRUE(first->by_member.y->by_image.target().is_frozen());
  const ref<joint> copy = thaw(first);
  EXPECT_EQ(around(*copy), copy.get());
  copy.edit().by_member.y.edit().by_image = {"other", copy->by_member.y->by_image.target()};
  EXPECT_THAT(paths_between(first, freeze(copy)), ElementsAre("/by_member/y/by_image/0"));
}

TEST_F(Descriptions, ACycleThroughThemIsSaved) {
  const auto back = decode<frozen<joint>>(encode(freeze(ring())).value());
  ASSERT_TRUE(back.ok()) << back.status();
  EXPECT_EQ(around(**back), back->get());
}

TEST_F(Descriptions, ARegisteredClassIsSeenWholeByEveryFeature) {
  using figures = vector<frozen<figure>>;
  const figures before = {make_frozen<long_bar>(3), nullptr};
  const figures after = before.set(0, make_frozen<long_bar>(4));
  EXPECT_THAT(paths_between(before, after), ElementsAre("/0/length"));
  EXPECT_EQ(decode<figures>(encode(after).value()).value()[0]->size(), 8);

  const value written = to_value(after);
  EXPECT_EQ(written, (value::array{value::object{{"$class", "bar"}, {"length", 4}}, nullptr}));
  EXPECT_EQ(written.as<figures>().value()[0]->size(), 8);
  EXPECT_THAT(message_of(written.erase("/0/$class")->as<figures>()),
              HasSubstr("/0: needs a member"));
  EXPECT_THAT(message_of(written.set("/0/$class", "star")->as<figures>()),
              HasSubstr("/0/$class: is not the name"));
  EXPECT_THAT(message_of(written[0].as<frozen<tag>>()), HasSubstr("no class that derives from"));
  EXPECT_EQ(value(value::object{{"length", 5}}).as_with_defaults(after[0]).value()->size(), 10);
  EXPECT_THROW(static_cast<void>(to_value(figures{make_frozen<hook>()})), std::invalid_argument);
}

TEST_F(Descriptions, SoIsOneWithoutVirtualFunctionsOrBehindAUniquePtr) {
  const auto of_width = [](int width) -> frozen<tag> {
    return make_frozen<label>(label{{1}, width});
  };
  EXPECT_THAT(paths_between(of_width(1), of_width(2)), ElementsAre("/width"));
  EXPECT_EQ(to_value(of_width(2))["$class"], "label");
  EXPECT_EQ(static_ref_cast<label>(to_value(of_width(2)).as<frozen<tag>>().value())->width, 2);
  EXPECT_THAT(encode(of_width(2)).value(), HasSubstr("label in files"));

  using owner = std::unique_ptr<const figure>;
  EXPECT_THAT(paths_between(owner(new long_bar(1)), owner(new long_bar(2))),
              ElementsAre("/length"));
}

TEST_F(Descriptions, ABitFieldRefusesWhatDoesNotFit) {
  const value given = value::object{{"mode", 4}, {"speed", 15}};
  EXPECT_EQ(message_of(given.as<named_bits>()), "/mode: does not fit its bit-field");
  EXPECT_EQ(given.set("/mode", 3)->as<named_bits>().value().speed, 15);

  const named_bits renamed = decode<named_bits>(encode(register_bits{3, 9}).value()).value();
  EXPECT_TRUE(renamed.mode == 3 && renamed.speed == 9);
  EXPECT_THAT(message_of(decode<named_bits>(encode(register_bits{4, 9}).value())),
              HasSubstr("does not fit"));
}

TEST_F(Descriptions, BitFieldsWithoutNamesAreNotMatchedByAGuess) {
  struct with_one_more {
    unsigned mode : 3 = 0;
    unsigned inserted : 4 = 0;
    unsigned speed : 4 = 0;
  };
  EXPECT_THAT(message_of(decode<with_one_more>(encode(register_bits{3, 9}).value())),
              HasSubstr("another number of bit-fields"));
}

enum class level : std::uint8_t { debug, warn };
FIRN_ENUM(level, debug, warn);

TEST_F(Descriptions, KeysAreSpelledAsAValueHasThem) {
  const auto paths_of = []<class Key>(std::initializer_list<Key> keys) {
    return paths_between(std::set<Key>(), std::set<Key>(keys));
  };
  using either = std::variant<int, std::string>;
  EXPECT_THAT(paths_of({level::warn, level{7}}), ElementsAre("/warn", "/7"));
  EXPECT_THAT(paths_of({3600.001, 3600.002}), ElementsAre("/3600.001", "/3600.002"));
  EXPECT_THAT(paths_of({either(1), either("1")}), ElementsAre("/0:1", R"(/1:"1")"));
  EXPECT_THAT(paths_of({std::pair<std::string, int>("a\",/", 1)}), ElementsAre(R"(/["a\",~1",1])"));
  EXPECT_THAT(paths_of({std::chrono::milliseconds(1500)}), ElementsAre("/1.5s"));
  EXPECT_THAT(paths_between(std::pair(1, 2), std::pair(1, 3)), ElementsAre("/1"));
}

struct hides_a_name : tag {
  int id = 0;
  FIRN_FIELDS(static_cast<const tag&>(*this), id);
};

TEST_F(Descriptions, ANameThatABaseHasTooGetsANumber) {
  const hides_a_name both = {{1}, 2};
  EXPECT_EQ(to_value(both), (value::object{{"id", 1}, {"id#2", 2}}));
  EXPECT_THAT(paths_between(both, hides_a_name{{1}, 3}), ElementsAre("/id#2"));
}

TEST_F(Descriptions, ToValueWarnsOfAMemberThatIsNotListed) {
  struct partly_listed {
    int kept = 1;
    std::string lost;
    FIRN_FIELDS(kept);
  };
  ::testing::internal::CaptureStderr();
  EXPECT_EQ(to_value(partly_listed()), to_value(partly_listed()));
  const std::string said = ::testing::internal::GetCapturedStderr();
  EXPECT_THAT(said, HasSubstr("partly_listed, which its FIRN_FIELDS"));
  EXPECT_EQ(std::ranges::count(said, '\n'), 1);
}

TEST_F(Descriptions, AVariantTakesTheAlternativeThatLosesNothing) {
  using number = std::variant<float, double, std::int64_t>;
  for (const number each : {number(std::int64_t{9007199254740993}), number(0.1), number(0.5F)})
    EXPECT_EQ(to_value(each).as<number>().value(), each);
  EXPECT_EQ(value(3).as_with_defaults(number(0.5)).value(), number(3.0));
}

TEST_F(Descriptions, AVariantMayHoldATypeOfAbseils) {
  using either = std::variant<int, absl::Duration>;
  const either wait = absl::Seconds(90);
  EXPECT_EQ(to_value(wait), "1m30s");
  EXPECT_EQ(decode<box<either>>(encode(box<either>(wait)).value()).value(), wait);
}

TEST_F(Descriptions, WhatIsWrongOrWouldBeLostIsRefused) {
  using date = std::chrono::year_month_day;
  EXPECT_THAT(message_of(value("2026-02-30").as<date>()), HasSubstr("a day that the calendar has"));
  EXPECT_THAT(message_of(value("2026-2-3").as<date>()), HasSubstr("a date, such as"));
  EXPECT_THAT(message_of(value(-1).as<detail::wide_unsigned>()),
              HasSubstr("an unsigned integer of 128"));
  EXPECT_THAT(message_of(value("2026-12-24T01:00:00Z").as<std::chrono::sys_days>()),
              HasSubstr("a multiple of 24h"));
  EXPECT_EQ(message_of(value(value::array{"7"}).as<std::vector<vendor::serial>>()),
            "/0: is no serial");

  const std::multimap<std::string, int> twice = {{"a", 1}, {"a", 2}};
  EXPECT_EQ((to_value(twice).as<std::multimap<std::string, int>>().value()), twice);
  const std::filesystem::path address = "s3://bucket";
  EXPECT_EQ(decode<std::filesystem::path>(encode(address).value())->native(), address.native());
}

TEST_F(Descriptions, AGraphWithAHasherThatHasStateIsNotCopiedByItsBytes) {
  struct salted {
    std::string salt = "abc";
    std::size_t operator()(int key) const {
      return std::hash<std::string>()(salt) + static_cast<std::size_t>(key);
    }
  };
  using graph = digraph<int, std::monostate, std::monostate, salted>;
  static_assert(!detail::relocatable<graph> && detail::relocatable<digraph<int>>);
  vector<graph> all;
  for (int i = 0; i < 40; ++i) all = all.push_back(graph().add_edge(i, 99));
  for (int i = 0; i < 40; ++i) EXPECT_TRUE(all[static_cast<std::size_t>(i)].has_edge(i, 99));
}

TEST_F(Descriptions, ADiffOfTablesMayTakeTheKey) {
  struct row {
    std::string id;
    int count = 0;
    bool operator==(const row&) const = default;
  };
  const table<row> before = {{"a", 1}, {"b", 2}};
  std::vector<std::string> keys;
  diff(before, before.insert({"b", 3}), [&](const std::string& key, const row* was, const row* is) {
    keys.push_back(key + std::to_string(was->count) + std::to_string(is->count));
  });
  EXPECT_THAT(keys, ElementsAre("b23"));
}

}  // namespace
}  // namespace firn::test::descriptions_test
