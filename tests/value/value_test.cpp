#include <firn/atom.h>
#include <firn/immortal.h>
#include <firn/value.h>
#include <gmock/gmock.h>

#include <chrono>
#include <filesystem>
#include <map>
#include <sstream>

#include "support/objects.h"

template <>
struct firn::value_converter<std::chrono::seconds> {
  static value to(std::chrono::seconds time) { return time.count(); }
  static absl::StatusOr<std::chrono::seconds> from(const value& any) {
    if (const auto count = any.as<unsigned>(); count.ok()) return std::chrono::seconds(*count);
    return absl::InvalidArgumentError("is not a duration");
  }
};

namespace firn::test::value_test {
namespace {

using Value = leak_checked;
using array = value::array;
using object = value::object;

static_assert(!std::constructible_from<value, char> && !std::constructible_from<value, int*>);

template <class T>
std::string error_of(const absl::StatusOr<T>& result) {
  return std::string(result.status().message());
}

TEST_F(Value, NumbersCompareExactly) {
  EXPECT_EQ(value(1), value(1.0));
  EXPECT_EQ(value(1U).type(), value_type::integer);
  EXPECT_EQ(value(~0UL).type(), value_type::unsigned_integer);
  EXPECT_EQ(absl::HashOf(value(0)), absl::HashOf(value(-0.0)));
  EXPECT_NE(value(~0UL), value(-1));
  EXPECT_NE(value((1LL << 53) + 1), value(0x1p53));
  EXPECT_NE(value(1), value(true));
  EXPECT_NE(value(1), value(1.5));
  EXPECT_THROW(value(std::nan("")), std::invalid_argument);
}

TEST_F(Value, StringsOfEachLengthKeepTheirBytes) {
  for (std::size_t size = 0; size < 40; ++size) {
    const value text = std::string(size, '\0');
    EXPECT_EQ(text.text(), std::string(size, '\0'));
    EXPECT_NE(text, std::string(size + 1, '\0'));
  }
}

TEST_F(Value, PointersGetSetAndErase) {
  const value root = object{{"a/b", array{1, object{{"~", "x"}}}}, {"rest", array{2}}};
  EXPECT_EQ(*root.get<std::string>("/a~1b/1/~0"), "x");
  const value next = *root.set("/a~1b/-", true)->erase("/a~1b/0");
  EXPECT_EQ((std::ostringstream() << next).str(), R"({"a/b":[{"~":"x"},true],"rest":[2]})");
  EXPECT_TRUE(identical(*next.find("rest"), *root.find("rest")));

  EXPECT_EQ(error_of(root.get<bool>("/rest/0")), "/rest/0: expected a boolean, found integer 2");
  EXPECT_EQ(error_of(root.get("/rest/01")), "/rest/01: is not in an array of 1");
  EXPECT_EQ(error_of(root.set("/no/such", 1)), "/no: is missing");
  EXPECT_THAT(error_of(root.set("/rest/0/x", 1)), ::testing::HasSubstr("found integer"));
  EXPECT_TRUE(absl::IsInvalidArgument(root.get("rest").status()));
  EXPECT_TRUE(absl::IsInvalidArgument(root.get("/~2").status()));
  EXPECT_FALSE(root.erase("").ok() || root.erase("/rest/-").ok());
}

enum class level : std::uint8_t { low, high };

struct server {
  std::string host;
  std::uint16_t port = 80;
  std::optional<double> weight;
  bool operator==(const server&) const = default;
};

struct config {
  std::vector<server> servers;
  std::map<std::string, vector<int>> groups;
  std::array<bool, 2> flags;
  level log_level;
  value extra;
  bool operator==(const config&) const = default;
};

TEST_F(Value, PlainStructsConvertBothWays) {
  const config original = {
      {{"a", 1, 0.5}, {"b", 2, {}}}, {{"g", {1, 2}}}, {true, false}, level::high, array{}};
  const value document = to_value(original);
  EXPECT_EQ(*document.get("/servers/0"), (object{{"host", "a"}, {"port", 1}, {"weight", 0.5}}));
  EXPECT_EQ(*document.get<int>("/log_level"), 1);
  EXPECT_TRUE(*document.as<config>() == original);

  EXPECT_EQ(error_of(document.set("/servers/1/port", 70000)->as<config>()),
            "/servers/1/port: expected an integer from 0 to 65535, found integer 70000");
  EXPECT_EQ(error_of(document.set("/flags/-", true)->as<config>()),
            "/flags: expected an array of 2, found array of 3");
  EXPECT_EQ(error_of(value(1).as<config>()), "the root: expected an object, found integer 1");

  const value partial = object{{"host", "c"}, {"unknown", 1}};
  EXPECT_EQ(error_of(partial.as<server>()), "/port: is missing");
  EXPECT_TRUE(*partial.as_with_defaults(server{}) == (server{"c", 80, {}}));
}

struct timing {
  std::filesystem::path log;
  std::chrono::seconds wait;
};

TEST_F(Value, PathsAndTypesWithAConverter) {
  const value document = to_value(timing{"a/b", std::chrono::seconds(3)});
  EXPECT_EQ(document, (object{{"log", "a/b"}, {"wait", 3}}));
  EXPECT_EQ(document.as<timing>()->wait.count(), 3);
  EXPECT_EQ(document.as<timing>()->log, "a/b");
  EXPECT_EQ(error_of(document.set("/wait", -1)->as<timing>()), "/wait: is not a duration");
}

TEST_F(Value, LookUpsChain) {
  const value root = object{{"a", array{"x"}}};
  EXPECT_EQ(root["a"][0].text(), "x");
  EXPECT_TRUE(root["b"][3]["c"].is_null());
  EXPECT_EQ(root.lookup("/a/0"), &root["a"][0]);
  EXPECT_EQ(root.lookup("a"), nullptr);
  for (const std::string& key : root.members().keys()) EXPECT_EQ(key, "a");
}

struct family_tree {
  std::vector<family_tree> children;
};

TEST_F(Value, LinksCostNeitherTheStackNorAPowerOfTheirNumber) {
  const auto looped = [](int last) {
    const array links(3000, object{{"$ref", "#"}});
    return link_refs(object{{"children", links}, {"z", last}}).value();
  };
  EXPECT_TRUE(absl::IsResourceExhausted(looped(0).as<family_tree>().status()));
  EXPECT_EQ(absl::HashOf(looped(0)), absl::HashOf(looped(0)));
  EXPECT_EQ(share_unchanged(looped(0), looped(1)), looped(1));
}

struct holder {
  value settings;
  ref<holder> self;
};

TEST_F(Value, LivesInObjectsAndAtoms) {
  const ref<holder> cycle = make<holder>(array{object{{"k", "a string that is long"}}});
  cycle.edit().self = cycle;
  const atom<value> shared(thaw(freeze(cycle))->settings);
  EXPECT_TRUE(identical(shared.load(), cycle->settings));
  collect_cycles();
}

TEST(ImmortalValue, Stays) {
  const std::size_t before = stats().live_objects;
  immortalize(value(array{1}));
  immortalize(value(1));
  EXPECT_EQ(stats().live_objects, before + 2);
}

}  // namespace
}  // namespace firn::test::value_test
