#include <absl/strings/substitute.h>
#include <firn/src/value/internals.h>
#include <firn/src/value/lines.h>
#include <firn/yaml.h>
#include <gmock/gmock.h>

#include "support/format_cases.h"
#include "support/objects.h"
#include "support/scratch_folder.h"
#include "support/small_stack.h"

namespace firn::test::yaml_test {
namespace {

using namespace std::string_literals;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using Yaml = leak_checked;
using RealYaml = needs_data;

std::string read(std::string_view text, const yaml::options& chosen = {}) {
  return outcome_of(yaml::parse(text, chosen));
}

/// Each line is `pattern`, with its number for $0 and the number before for $1.
std::string chain(std::string text, const char* pattern, int lines) {
  for (int i = 1; i <= lines; ++i) text += absl::Substitute(pattern, i, i - 1);
  return text;
}

#if FIRN_HAS_JSON
TEST_F(RealYaml, TheTestSuiteGivesItsValuesAndVerdicts) {
  int values = 0;
  int refusals = 0;
  for (const value& each : json::load(path("configs/yaml-tests.json")).value().elements()) {
    SCOPED_TRACE(each);
    const auto parsed = yaml::parse(each["text"].text());
    if (each.find("error") != nullptr) {
      EXPECT_THAT(outcome_of(parsed), ContainsRegex("^<text>:[0-9]+:[0-9]+: ."));
      ++refusals;
    } else if (parsed.ok()) {
      EXPECT_EQ(*parsed, each["expected"]);
      EXPECT_EQ(read(yaml::dump(*parsed)), json_of(*parsed));
      ++values;
    } else {
      ADD_FAILURE() << parsed.status();
    }
  }
  EXPECT_EQ(values, 188);
  EXPECT_EQ(refusals, 74);
}
#endif

TEST_F(Yaml, ScalarsFollowTheCoreSchema) {
  const std::pair<const char*, const char*> cases[] = {
      {"[NO, yes, on, True, FALSE, tRue, ~, Null]",
       R"(["NO","yes","on",true,false,"tRue",null,null])"},
      {"[0755, 0o755, 0xfF, +1, -0, 1_000, 1:30, 0x]", R"([755,493,255,1,0,"1_000","1:30","0x"])"},
      {"[1., -.5, 1e3, 1e-999, 1.2.3, ., 1e, e1]",
       R"([1.0,-0.5,1000.0,0.0,"1.2.3",".","1e","e1"])"},
      {"[18446744073709551615, -0099999999999999999999, 0x10000000000000000]",
       "[18446744073709551615,-99999999999999999999,18446744073709551616]"},
      {"['1', !!str 1, !!int '1', !!float 1, ! 1, !mine 1]", R"(["1","1",1,1.0,"1","1"])"},
      {"{1: a, 1.0: b, true: c, ~: d, .inf: e}",
       R"({".inf":"e","1":"a","1.0":"b","true":"c","~":"d"})"},
      {"[&n 0x10, {*n : *n}, 2024-01-02]", R"([16,{"0x10":16},"2024-01-02"])"},
      {"%YAML 1.1\n---\nNO", R"("NO")"},
      {"--- >\na\n  b\n  c.\n", R"("a\n  b\n  c.\n")"},
      {"a:\t|\n b", R"({"a":"b\n"})"},
      {"['', 'a = '''' ', ' b \n c\n\n  d']", R"(["","a = '' "," b c\nd"])"},
      {"\"a\\\\\\\n  b\\ \n  \\x41\\_\\U0001F600\"", "\"a\\\\b  A\u00A0😀\""},
      {"", "null"},
      {"# nothing\n", "null"},
      {"---\n---\na: 1\n---\n", R"({"a":1})"}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(read(text), expected);
}

TEST_F(Yaml, AnErrorHasItsLineColumnAndCauseAndPrintsNothing) {
  const std::pair<std::string, const char*> cases[] = {
      {"a: 1\r\né: .inf", "2:4: a value cannot hold .inf"},
      {"- .nan", "1:3: a value cannot hold .nan"},
      {"{&k .inf : *k}", "1:12: a value cannot hold .inf"},
      {"id: 12e3456", "1:5: this number is out of the range"},
      {"0x" + repeated("f", 300), "1:1: this number is out of the range"},
      {"a: 1\n'a': 2", "2:1: the key \"a\" is here twice"},
      {"a: {{ name }}", "1:5: a key must be a scalar"},
      {"a: &a []\n*a : 1", "2:1: a key must be a scalar"},
      {"a: 1\n---\nb: 2", "3:1: a second document"},
      {"a: &a [*a]", "1:8: *a is inside its own target"},
      {"a: *b", "1:4: no anchor &b"},
      {"a: !!int x", "1:10: this is not a !!int"},
      {"!!str [1]", "1:7: this is not a !!str"},
      {"<<: 1", "1:5: a merge key takes a mapping"},
      {"<<: [{}, []]", "1:5: a merge key takes a mapping"},
      {"<<: {}\n<<: {}", "2:1: a mapping has one merge key"},
      {"a: caf\xE9", "1:7: byte 0xE9 is not UTF-8"},
      {"a: 1\n\0b: 2"s, "2:1: the control character U+0000"},
      {"? a:\t-\n", "1:5: a tab cannot follow"},
      {"%YAML 1." + repeated("2", 200) + "\n---", "1:1: this is not a version"},
      {"a:\n  b: |\n  c: 1", "2:7: indent the text of this block"},
      {"a: 1\nb: c: d", "2:"},
      {"a:\n  - 'open", "2:"}};
  ::testing::internal::CaptureStderr();
  for (const auto& [text, message] : cases)
    EXPECT_THAT(read(text), StartsWith("<text>:"s + message));
  EXPECT_EQ(read("%UNKNOWN directive\n--- 1"), "1");
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(read("a: !include b", {.refuse_unknown_tags = true}), HasSubstr("tag !include"));
}

TEST_F(Yaml, FilesAsPeopleSaveThemLoadAsCleanOnes) {
  for (const std::string& text : as_people_save(U"# note\né: |\n  a\n  b\nc: 1\n"))
    EXPECT_EQ(read(text), R"({"c":1,"é":"a\nb\n"})");
}

TEST_F(Yaml, LoadNamesItsFileAndTakesTheOptions) {
  const scratch_folder folder;
  const std::string file = folder / "a.yaml";
  EXPECT_TRUE(absl::IsNotFound(yaml::load(file).status()));
  std::ofstream(file) << "a: [[1]]\nb: {$ref: '#/a'}\n";
  EXPECT_EQ(outcome_of(yaml::load(file, {.max_bytes = 25})),
            file + ":1:1: larger than the limit of 25 bytes");
  EXPECT_EQ(outcome_of(yaml::load(file, {.max_depth = 2})),
            file + ":1:5: nested deeper than the limit of 2");
  const value first =
      yaml::load(file, {.link_refs = true, .max_bytes = 26, .max_depth = 3}).value();
  EXPECT_EQ(first["b"][0][0], 1);
  EXPECT_EQ(yaml::dump(first), "a:\n  - - 1\nb:\n  \"$ref\": \"#/a\"\n");
  EXPECT_TRUE(identical(yaml::load(file, {.previous = first}).value()["a"], first["a"]));
}

TEST_F(Yaml, AnAliasSharesTheLatestTargetOfItsName) {
  const value all = yaml::parse("[&a {b: [1]}, *a, {<<: *a, c: 2}, &a [&a 3], *a]").value();
  EXPECT_TRUE(identical(all[0], all[1]));
  EXPECT_TRUE(identical(all[0]["b"], all[2]["b"]));
  EXPECT_EQ(all[4], 3);
  EXPECT_THAT(read("[&a [[]], [*a]]", {.max_depth = 3}), HasSubstr("1:12: nested deeper"));
}

TEST_F(Yaml, OwnKeysWinOverMergedOnesAndEarlierMergesOverLater) {
  EXPECT_EQ(read("{a: 0, <<: [{a: 1, b: 1, c: 1}, {b: 2, d: 2}], c: null}"),
            R"({"a":0,"b":1,"c":null,"d":2})");
  EXPECT_EQ(read("[&l [{a: 1}], {<<: *l}, {'<<': 1}, {<<: []}, <<]"),
            R"([[{"a":1}],{"a":1},{"<<":1},{},"<<"])");
}

TEST_F(Yaml, ABillionLaughsStaySmall) {
  const std::string text = chain("a0: &a0 [ha]\n", "a$0: &a$0 [*a$1, *a$1, {b: *a$1}]\n", 100);
  const value laughs = yaml::parse(text).value();
  const std::string dumped = yaml::dump(laughs);
  EXPECT_LT(dumped.size(), 100 * text.size());
  const value back = yaml::parse(dumped).value();
  EXPECT_TRUE(back == laughs);
  EXPECT_EQ(absl::HashOf(back), absl::HashOf(laughs));
  EXPECT_THROW((void)json_of(laughs), std::length_error);
  EXPECT_THROW(std::ostringstream() << laughs, std::length_error);
  EXPECT_GT(json_of(laughs["a9"]).size(), 100'000U);
}

TEST_F(Yaml, ALongStringIsWrittenAndHashedOnce) {
  const std::string text =
      "- &s " + repeated("long ", 200'000) + "end\n" + repeated("- *s\n", 20'000);
  const value strings = yaml::parse(text).value();
  const std::string dumped = yaml::dump(strings);
  ASSERT_LT(dumped.size(), 2 * text.size());
  EXPECT_EQ(absl::HashOf(yaml::parse(dumped).value()), absl::HashOf(strings));
  EXPECT_THROW((void)json_of(strings), std::length_error);
  EXPECT_THAT(read(text + repeated("- *s : 1\n", 1000)), HasSubstr("aliases as keys would copy"));
}

TEST_F(Yaml, AChainOfMergesIsNotQuadratic) {
  const auto text = [](int lines) {
    return chain("m0: &m0 {k0: 0}\n", "m$0: &m$0 {<<: *m$1, k$0: $0, last: $0}\n", lines);
  };
  const value shorter = yaml::parse(text(1500)).value();
  const std::string dumped = yaml::dump(shorter);
  const value back = yaml::parse(dumped).value();
  for (const char* key : {"m0", "m20", "m999", "m1500"}) EXPECT_TRUE(back[key] == shorter[key]);
  if (scaled(10) != 10) return;  // The rest is too slow under a sanitizer.
  EXPECT_TRUE(back == shorter);

  const value longer = yaml::parse(text(6000)).value();
  EXPECT_EQ(longer["m6000"].size(), 6002U);
  EXPECT_LT(yaml::dump(longer).size(), 7 * dumped.size());
  EXPECT_THROW((void)json_of(longer, 8), std::length_error);
}

TEST_F(Yaml, UnionsOfLargeMappingsAreMadeOnceAndHaveALimit) {
  const std::string two =
      chain(chain("- &a\n", "  k$0a: 1\n", 2000) + "- &b\n", "  k$0b: 1\n", 2000);
  const value all = yaml::parse(two + repeated("- <<: [*a, *b]\n", 2000)).value();
  EXPECT_EQ(all[2001].size(), 4000U);
  EXPECT_TRUE(identical(all[2], all[2001]));
  EXPECT_TRUE(absl::IsResourceExhausted(
      yaml::parse(chain(two, "- <<: [{k$0: 1}, *a, *b]\n", 2000)).status()));
}

TEST_F(Yaml, NothingRecursesAsDeepAsADocument) {
  on_small_stack([] {
    EXPECT_THAT(read(repeated("[", 100'000)), HasSubstr("1:1001: nested deeper"));
    const std::string gap = "a" + repeated("\n", 100'000);
    EXPECT_TRUE(yaml::parse("|+\n " + gap).value() == gap);
    const value deep = yaml::parse(repeated("- ", 10'000) + "a", {.max_depth = 10'000}).value();
    const std::string dumped = yaml::dump(deep);
    EXPECT_LT(dumped.size(), 50'000U);
    EXPECT_TRUE(yaml::parse(dumped, {.max_depth = 10'000}).value() == deep);
  });
}

TEST_F(Yaml, DumpWritesBlocksAndQuotesWhatCouldBeMisread) {
  EXPECT_EQ(yaml::dump(*yaml::parse(R"({"a": [{"b": "NO", "c": []}, [1e30, "1:30"]], "on": "x\ny\n",
                                        "<<": "plain text"})")),
            R"("<<": plain text
a:
  - b: "NO"
    c: []
  - - 1.0e+30
    - "1:30"
"on": |
  x
  y
)");
  EXPECT_EQ(yaml::dump("caf\xE9"), "\"caf\xEF\xBF\xBD\"\n");
}

TEST_F(Yaml, RandomDocumentsRoundTrip) {
  for (unsigned seed = 0; seed < scaled(3000); ++seed) {
    value document = random_documents(seed, false).any(4);
    // Some lie where block style gives way to flow style.
    for (int i = 0; seed % 8 == 0 && i < 62; ++i) document = value::array{document};
    const std::string text = yaml::dump(document);
    ASSERT_EQ(read(text), json_of(document)) << "seed " << seed << '\n' << text;
  }
}

}  // namespace

FIRN_FUZZ_TARGET(yaml) {
  const auto parsed = yaml::parse(input);
  if (!parsed.ok()) {
    ASSERT_THAT(outcome_of(parsed), StartsWith("<text>:"));
    return;
  }
  const std::string text = yaml::dump(*parsed);
  const auto back = yaml::parse(text);
  ASSERT_TRUE(back.ok() && detail::value_access::written_alike(*back, *parsed))
      << back.status() << '\n'
      << text;
  ASSERT_EQ(absl::HashOf(*back), absl::HashOf(*parsed));
  const std::string pointers[] = {"/a/0"};
  ASSERT_LE(detail::lines_in_yaml(input, pointers).at(0), input.size() + 1);
}

}  // namespace firn::test::yaml_test
