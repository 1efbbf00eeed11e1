#include <firn/json.h>
#include <gmock/gmock.h>

#include <random>

#include "support/data.h"
#include "support/objects.h"

namespace firn::test::patch_test {
namespace {

using Patch = leak_checked;
using RealPatches = needs_data;

value operator""_json(const char* text, std::size_t size) {
  return json::parse({text, size}).value();
}

TEST_F(RealPatches, EachRecordPasses) {
  int ran = 0;
  for (const value& record : json::load(path("json/patch-tests.json"))->elements()) {
    if (record.find("patch") == nullptr || record.find("disabled") != nullptr) continue;
    ++ran;
    const auto result = apply_patch(*record.find("doc"), *record.find("patch"));
    ASSERT_EQ(result.ok(), record.find("error") == nullptr) << record << result.status();
    if (const value* expected = record.find("expected")) {
      EXPECT_EQ(*result, *expected) << record;
    }
  }
  EXPECT_EQ(ran, 92);
}

TEST_F(Patch, AnErrorNamesItsOperation) {
  const value patch = R"([{"op":"add","path":"/b","value":1}, {"op":"remove","path":"/a/5"}])"_json;
  EXPECT_EQ(apply_patch(R"({"a":[0]})"_json, patch).status().message(),
            "operation 1: /a/5: is not in an array of 1");
  EXPECT_FALSE(apply_patch("{}"_json, "{}"_json).ok());
  EXPECT_FALSE(
      apply_patch(R"({"a":{}})"_json, R"([{"op":"move","from":"/a","path":"/a/b"}])"_json).ok());
}

TEST_F(Patch, LayersMerge) {
  const value base = R"({"db":{"host":"a","port":1},"log":{"level":2},"tags":[1,2],"x":1})"_json;
  const value result = merge_patch(
      base,
      R"({"db":{"port":null,"tls":{"on":true,"off":null}},"tags":[null],"x":{"y":1},"log":{}})"_json);
  EXPECT_EQ(
      result,
      R"({"db":{"host":"a","tls":{"on":true}},"log":{"level":2},"tags":[null],"x":{"y":1}})"_json);
  EXPECT_TRUE(identical(*result.find("log"), *base.find("log")));
  EXPECT_EQ(merge_patch(base, 5), 5);
}

class generator {
 public:
  explicit generator(unsigned seed) : random_(seed) {}

  value any(int depth) {
    const std::size_t kind = below(depth == 0 ? 4 : 8);
    if (kind < 4) return std::array<value, 4>{nullptr, below(3), double(below(3)), key()}[kind];
    value made = kind < 6 ? value(value::array()) : value::object();
    for (std::size_t i = below(depth == 1 && below(4) == 0 ? 60 : 5); i > 0; --i) {
      made = made.set(kind < 6 ? "/-" : '/' + key(), any(depth - 1)).value();
    }
    return made;
  }

  value edited(const value& old) {
    const std::size_t at = below(old.size() + 1);
    const std::size_t choice = below(4);
    if (old.is_array() && at < old.size()) {
      if (choice == 0) return old.elements().erase(at, at + below(old.size() - at + 1));
      if (choice == 1) return old.elements().insert(at, any(1));
      return old.elements().set(at, edited(*old.find(at)));
    }
    if (!old.is_object() || at == old.size()) return any(2);
    const auto [name, member] = old.members().nth(at);
    return choice == 0 ? old.members().erase(name) : old.members().set(name, edited(member));
  }

 private:
  std::string key() {
    return std::array<const char*, 6>{"", "a", "~0", "~1x", "-", "a rather long string"}[below(6)];
  }
  std::size_t below(std::size_t limit) { return random_() % limit; }

  std::mt19937 random_;
};

TEST_F(Patch, ApplyingADiffGivesItsTarget) {
  for (unsigned seed = 0; seed < 600; ++seed) {
    generator make(seed);
    const value a = make.any(3);
    value b = a;
    for (unsigned i = 0; i < seed % 5; ++i) b = make.edited(b);
    const std::string text = json::dump(b);
    const value unrelated = *json::parse(text);
    const value reloaded = *json::parse(text, {.previous = a});
    for (const value& target : {b, unrelated, reloaded}) {
      ASSERT_EQ(apply_patch(a, diff(a, target)).value(), b) << seed;
      ASSERT_EQ(diff(a, target).size() == 0, a == b) << seed;
    }
    ASSERT_EQ(identical(reloaded, a), text == json::dump(a)) << seed;
    ASSERT_EQ(absl::HashOf(b), absl::HashOf(unrelated));
  }
}

TEST_F(Patch, ADiffIsSmall) {
  const value a = to_value(std::views::iota(0, 5000));
  const value b = a.elements().erase(4000).insert(7, "x");
  EXPECT_EQ(diff(a, b),
            R"([{"op":"add","path":"/7","value":"x"},{"op":"remove","path":"/4001"}])"_json);
}

TEST_F(Patch, AReloadSharesEveryUnchangedSection) {
  const value before = R"({"db":{"hosts":[{"a":1},{"b":2}],"port":1},"log":{"level":2}})"_json;
  const value after =
      *json::parse(R"({"log":{"level":2},"db":{"hosts":[{},{"a":1},{"b":2}],"port":1.0}})",
                   {.previous = before});
  EXPECT_TRUE(identical(*after.get("/log"), *before.get("/log")));
  EXPECT_TRUE(identical(*after.get("/db/hosts/2"), *before.get("/db/hosts/1")));
  EXPECT_EQ(after.get("/db/port")->type(), value_type::real);
}

}  // namespace
}  // namespace firn::test::patch_test
