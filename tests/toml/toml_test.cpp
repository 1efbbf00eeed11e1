#include <firn/src/value/lines.h>
#include <firn/toml.h>
#include <gmock/gmock.h>

#include "support/format_cases.h"
#include "support/objects.h"
#include "support/scratch_folder.h"
#include "support/small_stack.h"

namespace firn::test::toml_test {
namespace {

using namespace std::string_literals;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using Toml = leak_checked;
using RealToml = needs_data;

std::string read(std::string_view text, const toml::options& chosen = {}) {
  return outcome_of(toml::parse(text, chosen));
}

std::string written(const value& document) {
  const absl::StatusOr<std::string> text = toml::dump(document);
  return text.ok() ? *text : std::string(text.status().message());
}

#if FIRN_HAS_JSON
/// The suite writes each scalar as its type and its text.
value untagged(const value& tagged) {
  if (tagged.is_array()) return value::array(tagged.elements() | std::views::transform(untagged));
  if (const std::string_view type = tagged["type"].text(); !type.empty()) {
    const std::string text(tagged["value"].text());
    if (type == "float") return std::stod(text);
    return type == "integer" || type == "bool" ? json::parse(text).value() : value(text);
  }
  value::object members;
  for (const auto& [key, member] : tagged.members()) members = members.set(key, untagged(member));
  return members;
}

TEST_F(RealToml, TheTestSuiteGivesItsValuesAndVerdicts) {
  int values = 0;
  int refusals = 0;
  std::vector<std::string> not_finite;
  for (const value& each : json::load(path("configs/toml-tests.json")).value().elements()) {
    SCOPED_TRACE(each);
    const auto parsed = toml::parse(each["text"].text(), {.strict = true});
    if (each["name"].text().find("utf16") == std::string_view::npos) {
      EXPECT_EQ(toml::parse(each["text"].text()).ok(), parsed.ok());
    }
    if (each.find("error") != nullptr) {
      EXPECT_THAT(outcome_of(parsed), ContainsRegex("^<text>:[0-9]+:[0-9]+: ."));
      ++refusals;
    } else if (parsed.ok()) {
      EXPECT_EQ(json_of(*parsed), json_of(untagged(each["expected"])));
      EXPECT_EQ(read(written(*parsed)), json_of(*parsed));
      ++values;
    } else {
      EXPECT_THAT(outcome_of(parsed), HasSubstr("cannot hold inf or nan"));
      not_finite.emplace_back(each["name"].text());
    }
  }
  EXPECT_EQ(values, 156);
  EXPECT_EQ(refusals, 367);
  EXPECT_THAT(not_finite, ElementsAre("valid/float/inf-and-nan", "valid/spec-1.0.0/float-2"));
}
#endif

TEST_F(Toml, DatesAndTimesAreStrings) {
  EXPECT_EQ(read("a = [0001-02-03, 04:05:06.5, 2024-02-29 01:02:03.0000004z, "
                 "2024-02-29t01:02:03-00:30, 2024-02-29T01:02:03.000]"),
            R"({"a":["0001-02-03","04:05:06.500","2024-02-29T01:02:03.000000400Z",)"
            R"("2024-02-29T01:02:03-00:30","2024-02-29T01:02:03"]})");
}

TEST_F(Toml, AnEmptyTextIsAnEmptyTable) {
  EXPECT_EQ(read(""), "{}");
  EXPECT_EQ(read("# nothing"), "{}");
  EXPECT_EQ(written(value::object()), "");
}

TEST_F(Toml, OnlyAsciiSpaceIsDroppedAfterABackslash) {
  EXPECT_EQ(read("a = \"\"\"x\\\n  \u00A0y\\\n\u3000é\"\"\""), "{\"a\":\"x\u00A0y\u3000é\"}");
}

TEST_F(Toml, AnErrorHasItsLineColumnAndCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"a = 1\r\n'é' = -inf", "2:7: a value cannot hold inf or nan"},
      {"a = 1\na = 2", "2:5: Error while parsing key-value pair: cannot redefine"},
      {"a = 9223372036854775808", "1:24: Error while parsing decimal integer"},
      {"a = 'caf\xE9'", "1:9: byte 0xE9 is not UTF-8"},
      {"é = 1", "1:1: only strings and comments"},
      {"a = \"\"\"\\é\"\"\"", "1:9: this is not an escape"},
      {"a = [}", "1:6: expected ']', found '}'"},
      {"[[ .a]]", "1:4: expected the name of a table"},
      {"a = 1\n\0"s, "2:1: the control character U+0000"}};
  for (const auto& [text, message] : cases)
    EXPECT_THAT(read(text), StartsWith("<text>:"s + message));
}

TEST_F(Toml, FilesAsPeopleSaveThemLoadAsCleanOnes) {
  for (const std::string& text : as_people_save(U"# note\n[t]\n'é' = '''\na\nb'''\n"))
    EXPECT_EQ(read(text), R"({"t":{"é":"a\nb"}})");
  EXPECT_EQ(read("\xEF\xBB\xBF#\r\n", {.strict = true}), "{}");
  EXPECT_EQ(read("#\0\n\0"s, {.strict = true}), "<text>:1:1: strict TOML is in UTF-8");
  EXPECT_FALSE(toml::parse("a = 1\rb = 2", {.strict = true}).ok());
}

TEST_F(Toml, LoadNamesItsFileAndTakesTheOptions) {
  const scratch_folder folder;
  const std::string file = folder / "a.toml";
  EXPECT_TRUE(absl::IsNotFound(toml::load(file).status()));
  std::ofstream(file) << "b.'$ref' = '#/a'\n[[a]]\nc = 1\n";
  EXPECT_THAT(outcome_of(toml::load(file, {.max_bytes = 28})), StartsWith(file + ":1:1: larger"));
  EXPECT_THAT(outcome_of(toml::load(file, {.max_depth = 2})), StartsWith(file + ":2:1: nested"));
  const value linked = toml::load(file, {.link_refs = true, .max_depth = 3}).value();
  EXPECT_EQ(linked["b"][0]["c"], 1);
  EXPECT_EQ(written(linked), "[[a]]\nc = 1\n\n[b]\n\"$ref\" = \"#/a\"\n");
  EXPECT_TRUE(identical(toml::load(file, {.previous = linked}).value()["a"], linked["a"]));
}

TEST_F(Toml, DepthIsLimitedBeforeAnythingRecurses) {
  on_small_stack([] {
    const auto key = [](std::size_t parts) { return "a" + repeated(".a", parts - 1); };
    for (const std::string& text :
         {key(257) + "=1", '[' + key(100'000) + ']', '[' + key(200) + "]\n" + key(200) + "=1",
          "a=" + repeated('{' + key(100) + '=', 100), "a=" + repeated("[", 129)})
      EXPECT_TRUE(absl::IsResourceExhausted(toml::parse(text, {.max_depth = 1'000'000}).status()));

    for (const std::string& text :
         {key(256) + "=1", '[' + key(255) + ']', "a=" + repeated("[", 128) + repeated("]", 128),
          key(128) + '=' + repeated("{a=", 128) + '1' + repeated("}", 128),
          "a='" + key(2000) + "' #" + key(2000) + "\nb=[" + repeated("1.5,", 2000) + ']'}) {
      const value deep = toml::parse(text).value();
      EXPECT_TRUE(toml::parse(written(deep)).value() == deep);
    }

    std::string arrays;
    for (std::size_t parts = 1; parts < 256; ++parts) arrays += "[[" + key(parts) + "]]\n";
    EXPECT_THAT(read(arrays), HasSubstr("128:1: nested deeper"));
  });
}

TEST_F(Toml, DumpWritesTablesUnderHeaders) {
  EXPECT_EQ(written(*toml::parse(R"(a = {b = {"c d" = 1.0}}
                                     list = [{x = []}, {}]
                                     z = [1, {e = "f\n"}, {}]
                                     empty = {})")),
            R"(z = [1, { e = "f\n" }, {}]

[a.b]
"c d" = 1.0

[empty]

[[list]]
x = []

[[list]]
)");
}

TEST_F(Toml, DumpNamesWhatCannotBeWritten) {
  EXPECT_EQ(written(value::array()), "the root: TOML needs an object here, found array");
  EXPECT_EQ(
      written(value::object{{"a/b", value::array{value::object{{"c", value::array{1, nullptr}}}}}}),
      "/a~1b/0/c/1: TOML has no null");
  for (const value& large : {value(std::uint64_t{1} << 63U), long_integer("-99999999999999999999")})
    EXPECT_THAT(written(value::object{{"a", large}}), StartsWith("/a: TOML's integers"));
  value deep = value::array();
  for (int i = 1; i < 129; ++i) deep = value::array().push_back(deep);
  EXPECT_THAT(written(value::object{{"a", deep}}), HasSubstr("/0/0: nested deeper"));

  value laughs = "ha";
  for (int i = 0; i < 60; ++i) laughs = value::object{{"a", laughs}, {"b", laughs}};
  EXPECT_THAT(written(laughs), HasSubstr("larger than 256 MiB"));
}

TEST_F(Toml, RandomDocumentsRoundTrip) {
  for (unsigned seed = 0; seed < scaled(3000); ++seed) {
    value document = random_documents(seed, true).object(5);
    // Some lie where headers give way to braces.
    if (seed % 8 == 0) document = value::object{{std::string(4090, 'k'), document}};
    const std::string text = written(document);
    ASSERT_EQ(read(text), json_of(document)) << "seed " << seed << '\n' << text;
  }
}

}  // namespace

FIRN_FUZZ_TARGET(toml) {
  const auto parsed = toml::parse(input);
  if (!parsed.ok()) {
    ASSERT_THAT(outcome_of(parsed), StartsWith("<text>:"));
    return;
  }
  const std::string pointers[] = {"/a/0"};
  ASSERT_LE(detail::lines_in_toml(input, pointers).at(0), input.size() + 1);
  const absl::StatusOr<std::string> text = toml::dump(*parsed);
  // Dotted keys within brackets can be deeper than `dump` nests braces.
  if (absl::IsResourceExhausted(text.status()) && input.size() > 256) return;
  ASSERT_EQ(read(text.value()), json_of(*parsed)) << *text;
}

}  // namespace firn::test::toml_test
