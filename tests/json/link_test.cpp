#include <firn/json.h>
#include <gmock/gmock.h>

#include "support/data.h"
#include "support/objects.h"

namespace firn::test::link_test {
namespace {

using ::testing::HasSubstr;
using Link = leak_checked;
using RealSchemas = needs_data;

absl::StatusOr<value> linked(std::string_view text) {
  return json::parse(text, {.link_refs = true});
}

TEST_F(RealSchemas, BecomeCyclicGraphsThatGoWithTheirLastHandle) {
  const std::pair<const char*, const char*> cycles[] = {
      {"schema-draft-v4.json", "/properties/not/properties/allOf/items/properties/not"},
      {"github-workflow.json", "/definitions/configuration/oneOf/4/items/oneOf/4/items"}};
  for (const auto& [name, round] : cycles) {
    const std::string file = path(std::string("json/configs/") + name);
    value inner;
    {
      const value schema = json::load(file, {.link_refs = true}).value();
      const value again = json::load(file, {.link_refs = true}).value();
      EXPECT_TRUE(schema == again && absl::HashOf(schema) == absl::HashOf(again));
      EXPECT_EQ(json::dump(schema), json::dump(*json::load(file)));
      EXPECT_EQ(diff(schema, again).size(), 0U);
      EXPECT_TRUE(identical(*json::load(file, {.link_refs = true, .previous = schema}), schema));
      inner = schema.get(round).value();
    }
    EXPECT_TRUE(inner.is_link() && inner.size() > 0);
    inner = nullptr;
    EXPECT_EQ(stats().live_objects, 0U);
  }
}

TEST_F(Link, ALinkReadsAsItsTarget) {
  const value document = linked(R"({"$ref": "#/defs/a%20b", "defs": {
    "a b": {"next": {"$ref": "#/defs/alias", "note": 1}, "n": {"$ref": "#five"}, "far": {"$ref": "x.json#/y"}},
    "alias": {"$ref": "#"}, "five": {"$anchor": "five", "$ref": "#/defs/list/0"}, "list": [5]}})")
                             .value();
  EXPECT_EQ(*document.get<int>("/next/next/n"), 5);
  EXPECT_EQ(*document.find("next")->link_source().get<int>("/note"), 1);
  EXPECT_EQ(*document.get<std::string>("/far/$ref"), "x.json#/y");
  EXPECT_EQ(*document.get<int>("/next/note"), 1);
  EXPECT_EQ(document, *document.lookup("/defs/alias"));
  EXPECT_EQ(*link_refs(document), document);

  const value changed = *document.set("/next/n", 6);
  EXPECT_NE(changed, document);
  EXPECT_EQ(*changed.get<int>("/next/next/n"), 5);
}

TEST_F(Link, CyclesCompareByWhatTheyUnrollTo) {
  const value once = *linked(R"([1, {"$ref": "#"}])");
  const value twice = *linked(R"([1, [1, {"$ref": "#"}]])");
  EXPECT_TRUE(once == twice && absl::HashOf(once) == absl::HashOf(twice));
  EXPECT_NE(once, *linked(R"([1, [1, [2, {"$ref": "#"}]]])"));
}

TEST_F(Link, AReloadNoticesAChangeBehindALink) {
  const value before =
      *linked(R"({"use": [{"$ref": "#/x"}], "x": [1], "same": [{"$ref": "#/same"}]})");
  const value after =
      *json::parse(R"({"use": [{"$ref": "#/x"}], "x": [2], "same": [{"$ref": "#/same"}]})",
                   {.link_refs = true, .previous = before});
  EXPECT_EQ(*after.get<int>("/use/0/0"), 2);
  EXPECT_TRUE(identical(*after.find("same"), *before.find("same")));
}

TEST_F(Link, ABadRefIsNamedAndLeavesNothing) {
  EXPECT_THAT(linked(R"([{"$ref": "#"}, {"$ref": "#/9"}])").status().ToString(),
              HasSubstr("\"#/9\" leads nowhere"));
  EXPECT_THAT(linked(R"([{"$ref": "#/1"}, {"$ref": "#/0"}])").status().ToString(),
              HasSubstr("\"#/1\" is in a loop"));
  EXPECT_FALSE(linked(R"({"$ref": "#"})").ok());
}

}  // namespace
}  // namespace firn::test::link_test
