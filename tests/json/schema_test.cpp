// `$ref` as JSON Schema has it, and documents that share so much that no walk of them would end.

#include <firn/json.h>
#include <firn/save.h>
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "support/objects.h"

namespace firn::test::schema_test {
namespace {

using ::testing::HasSubstr;
using Schema = leak_checked;

value parsed(std::string_view text) { return json::parse(text).value(); }
value linked(std::string_view text) { return json::parse(text, {.link_refs = true}).value(); }
std::string error_of(std::string_view text) {
  return std::string(json::parse(text, {.link_refs = true}).status().message());
}

TEST_F(Schema, SiblingsWinAndCount) {
  const value all =
      linked(R"({"base": {"host": "a", "port": 1}, "db": {"$ref": "#/base", "port": 2},
    "copy": {"$ref": "#/db", "user": "u"}, "n": {"$ref": "#/base/port", "unit": "s"},
    "m": {"$ref": "#/db/port", "unit": "s"}, "k": {"$ref": "#/base/port", "unit": "h"}})");
  EXPECT_EQ(all["copy"], parsed(R"({"host": "a", "port": 2, "user": "u"})"));
  EXPECT_NE(all["db"], all["base"]);
  EXPECT_EQ(*all.get<int>("/n"), 1);
  EXPECT_EQ(*all.get<std::string>("/n/unit"), "s");
  EXPECT_TRUE(all["n"] != all["k"] && all["n"] != all["m"] && all["n"] != 1);
  EXPECT_EQ(decode<value>(encode(all).value()).value(), all);
}

TEST_F(Schema, SiblingsSurviveEveryEdit) {
  const value all = linked(R"({"$ref": "#/defs/a", "title": "t", "defs": {
    "a": {"p": {"$ref": "#/defs/b"}, "q": 1}, "b": {"n": 3}, "c": {"$ref": "#/defs/b/n", "note": 1}}})");
  const value edits[] = {
      merge_patch(all, parsed(R"({"title": "mine"})")),
      merge_patch(all, parsed(R"({"title": null, "q": null})")),
      *all.set("/p/m", 4),
      *all.set("/defs/c/more", 4),
      *all.erase("/title"),
      *apply_patch(all, parsed(R"([{"op": "move", "from": "/q", "path": "/r"}])"))};
  for (const value& each : edits) {
    const value again = linked(json::dump(each));
    EXPECT_TRUE(again == each && again != all) << each;
    EXPECT_TRUE(*again.get<int>("/p/n") == 3 && *again.get<int>("/defs/c/note") == 1) << each;
    EXPECT_EQ(*apply_patch(all, diff(all, each)), each);
  }
  EXPECT_EQ(edits[0].link_source()["$ref"], "#/defs/a");
  EXPECT_EQ(all.erase("/defs/c/note")->lookup("/defs/c/note"), nullptr);
  EXPECT_EQ(link_refs(*all.set("/$ref", "#/defs/b"))->get<int>("/n").value(), 3);

  const value turned = merge_patch(all, parsed(R"({"p": {"$ref": "#/defs/c"}})"));
  EXPECT_EQ(json::dump(turned["p"]), R"({"$ref":"#/defs/c"})");

  const value list = linked(R"({"a": [1], "b": {"$ref": "#/a", "note": 1}})");
  EXPECT_THAT(list.set("/b/0", 2).status().ToString(), HasSubstr("would be lost"));
  EXPECT_EQ(list.set("/b/note", 2)->get<int>("/b/0").value(), 1);
}

TEST_F(Schema, ARefIsReadWithinTheNearestId) {
  const value all =
      linked(R"({"$defs": {"n": {"$anchor": "x", "v": 1}, "inner": {"$id": "urn:inner",
    "$defs": {"n": {"$dynamicAnchor": "x", "v": 2}}, "p": {"$ref": "#/$defs/n"}, "q": {"$ref": "#x"},
    "r": {"$ref": "#"}}}, "q": {"$ref": "#x"}})");
  for (const char* pointer : {"/$defs/inner/p/v", "/$defs/inner/q/v", "/$defs/inner/r/p/v"})
    EXPECT_EQ(*all.get<int>(pointer), 2) << pointer;
  EXPECT_EQ(*all.get<int>("/q/v"), 1);
  EXPECT_THAT(error_of(R"({"a": 1, "b": {"$id": "urn:b", "c": {"$ref": "#/a"}}})"),
              HasSubstr(R"(leads nowhere within the $id "urn:b")"));
}

TEST_F(Schema, ADanglingRefInExampleDataIsData) {
  const value all =
      linked(R"({"v": 5, "examples": [{"a": {"$ref": "#/no"}}], "default": {"$ref": "#/v"},
    "properties": {"p": {"const": {"$ref": "#no"}, "enum": [{"$ref": "#/no"}]}}})");
  EXPECT_EQ(*all.get<std::string>("/examples/0/a/$ref"), "#/no");
  EXPECT_EQ(*all.get<int>("/default"), 5);
  EXPECT_THAT(error_of(R"({"properties": {"default": {"$ref": "#/no"}}})"), HasSubstr("nowhere"));
}

TEST_F(Schema, AnIntegerBeyond64BitsKeepsItsDigits) {
  const char* text = "[1.5,18446744073709551617,2,-9223372036854775809]";
  const value all = parsed(text);
  EXPECT_EQ(json::dump(all), text);
  EXPECT_EQ(json::dump(decode<value>(encode(all).value()).value()), text);
  EXPECT_TRUE(all[1].type() == value_type::real && all[1] == 0x1p64);
  EXPECT_EQ(absl::HashOf(all[1]), absl::HashOf(value(0x1p64)));
  EXPECT_FALSE(all[3].as<std::int64_t>().ok());
  EXPECT_EQ(json::dump(*json::parse("18446744073709551618", {.previous = all[1]})),
            "18446744073709551618");
  EXPECT_TRUE(absl::IsOutOfRange(json::parse(std::string(400, '9')).status()));
  EXPECT_EQ(diff(parsed(R"({"a": [1]})"), parsed(R"({"a": [1.0]})")).size(), 0U);
}

struct fork {
  std::vector<fork> both;
};

TEST_F(Schema, WhatIsSharedIsWalkedOnce) {
  const auto tower = [](int bottom) {
    value top = value::object{{"both", value::array()}, {"n", bottom}};
    for (int i = 0; i < 60; ++i) top = value::object{{"both", value::array{top, top}}};
    return top;
  };
  const value a = tower(1);
  const value b = tower(2);
  EXPECT_TRUE(a == tower(1) && a != b);
  EXPECT_TRUE(identical(share_unchanged(a, tower(1)), a) && share_unchanged(a, b) == b);
  EXPECT_TRUE(identical(*link_refs(a), a) && merge_patch(a, b) == b);
  EXPECT_EQ(diff(a, tower(1)).size(), 0U);
  EXPECT_LT(diff(a, b).size(), 50'000U);
  EXPECT_TRUE(absl::IsResourceExhausted(a.as<fork>().status()));
}

/// Node i is `[label, link, link]`. Two are equal unless refining by labels ever parts them.
TEST_F(Schema, CyclicValuesCompareAsTheModelSays) {
  constexpr std::size_t size = 7;
  std::mt19937 random(1);
  for (int round = 0; round < 150; ++round) {
    std::array<std::array<std::size_t, 3>, size> nodes{};
    vector_builder<value> written;
    const auto link_to = [](std::size_t i) {
      return value::object{{"$ref", "#/" + std::to_string(i)}};
    };
    for (auto& node : nodes) {
      node = {std::size_t{random() % 6 == 0}, random() % size, random() % size};
      written.push_back(value::array{node[0], link_to(node[1]), link_to(node[2])});
    }
    std::set<std::pair<std::size_t, std::size_t>> unequal;
    for (std::size_t step = 0; step < size * size * size; ++step) {
      const std::size_t i = step % size;
      const std::size_t j = step / size % size;
      if (nodes[i][0] != nodes[j][0] || unequal.contains({nodes[i][1], nodes[j][1]}) ||
          unequal.contains({nodes[i][2], nodes[j][2]}))
        unequal.emplace(i, j);
    }
    // One diff asks about all pairs, and so relies on what it has learnt from the earlier ones.
    const value all = link_refs(written.freeze()).value();
    vector_builder<value> left;
    vector_builder<value> right;
    std::size_t expected = 0;
    for (std::size_t pair = 0; pair < size * size; ++pair) {
      left.push_back(all[pair % size][1]);
      right.push_back(all[pair / size][2]);
      expected += unequal.count({nodes[pair % size][1], nodes[pair / size][2]});
    }
    ASSERT_EQ(diff(left.freeze(), right.freeze()).size(), expected) << all;
  }
}

}  // namespace
}  // namespace firn::test::schema_test
