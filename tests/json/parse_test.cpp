#include <firn/json.h>
#include <gmock/gmock.h>

#include <bit>
#include <random>

#include "support/data.h"
#include "support/fuzz.h"
#include "support/objects.h"
#include "support/small_stack.h"

namespace firn::test::parse_test {
namespace {

using namespace std::string_literals;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using Parse = leak_checked;
using RealJson = needs_data;

std::string error_of(std::string_view text, const json::options& chosen = {}) {
  return std::string(json::parse(text, chosen).status().message());
}

std::string tidy(std::string_view text) {
  const auto parsed = json::parse(text);
  return parsed.ok() ? json::dump(*parsed) : parsed.status().ToString();
}

TEST_F(RealJson, TheTestSuiteGivesItsVerdicts) {
  std::map<char, int> counts;
  for (const auto& file : std::filesystem::directory_iterator(path("json/parsing"))) {
    if (file.path().extension() != ".json") continue;
    const char verdict = file.path().filename().string()[0];
    const auto strict = json::load(file, {.strict = true});
    const auto lenient = json::load(file);
    ++counts[verdict];
    if (verdict != 'i') {
      EXPECT_EQ(strict.ok(), verdict == 'y') << file << strict.status();
    }
    if (!strict.ok()) {
      EXPECT_THAT(std::string(strict.status().message()),
                  ::testing::ContainsRegex("json:[0-9]+:[0-9]+: "));
      continue;
    }
    // A comment sends the text through the slow path, which must agree.
    EXPECT_EQ(tidy(contents(file.path()) + "//"), json::dump(*strict)) << file;
    EXPECT_EQ(tidy(json::dump(*lenient, 2)), json::dump(*strict)) << file;
  }
  EXPECT_GT(counts['y'], 90);
  EXPECT_GT(counts['n'], 180);
}

TEST_F(Parse, NumbersRoundTripExactly) {
  const std::string edges = "[0,-0.0,1.0,-9223372036854775808,18446744073709551615,5e-324,1e+300]";
  EXPECT_EQ(tidy(edges), edges);
  EXPECT_EQ(tidy("[-0]"), "[-0.0]");
  std::mt19937_64 random(1);
  for (int i = 0; i < 5000; ++i) {
    const std::uint64_t bits = random();
    if (!std::isfinite(std::bit_cast<double>(bits))) continue;
    const value back = *json::parse(json::dump(std::bit_cast<double>(bits)));
    ASSERT_EQ(back.type(), value_type::real);
    ASSERT_EQ(std::bit_cast<std::uint64_t>(*back.as<double>()), bits);
  }
}

TEST_F(Parse, OutputIsDeterministic) {
  EXPECT_EQ(tidy(R"({"b": [], "a": 1, "a": {"\u0001\n\"é": 2}})"),
            R"({"a":{"\u0001\n\"é":2},"b":[]})");
  EXPECT_EQ(json::dump(*json::parse(R"({"a":[1,{}]})"), 1), "{\n \"a\": [\n  1,\n  {}\n ]\n}");
  EXPECT_EQ(json::dump("\xE9"), "\"\xEF\xBF\xBD\"");
}

template <class Unit>
std::string bytes_of(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += char(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

TEST_F(Parse, FilesAsPeopleSaveThemLoadAsCleanOnes) {
  std::vector<std::string> texts = {
      "\xEF\xBB\xBF{\"é\":[\"//😀\"]}",
      "// note\r\n{ \"é\": /* a\r\nb */ [\"//😀\", /**/ ],\r\n}// end"};
  for (const bool big : {false, true}) {
    for (const std::size_t skip : {0U, 1U}) {
      texts.push_back(bytes_of(std::u16string_view(u"\uFEFF{\"é\":[\"//😀\"]}").substr(skip), big));
      texts.push_back(bytes_of(std::u32string_view(U"\uFEFF{\"é\":[\"//😀\"]}").substr(skip), big));
    }
  }
  for (const std::string& text : texts) {
    EXPECT_EQ(tidy(text), "{\"é\":[\"//😀\"]}");
    EXPECT_FALSE(json::parse(text, {.strict = true}).ok());
  }
}

TEST_F(Parse, AnErrorHasItsLineColumnAndCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"", "1:1: the text is empty"},
      {"{\r\n \"é\": \"caf\xE9\"}", "2:11: byte 0xE9 is not UTF-8"},
      {"[1,\n 1e999]", "2:2: this number is out of"},
      {"{\"a\": [1, 2", "1:12: expected ',' or ']', but the text ends"},
      {"{a: 1}", "1:2: expected a key in double quotes, found 'a'"},
      {"[1,,]", "1:4: expected a value"},
      {R"("C:\dir")", "1:4: this is not an escape"},
      {"1 /* x", "1:3: this comment never ends"},
      {"{} {}", "1:4: expected the end"},
      {"\xFF\xFE[\0\0\xD8]\0"s, "1:2: this is not valid UTF-16"}};
  for (const auto& [text, message] : cases)
    EXPECT_THAT(error_of(text), StartsWith("<text>:"s + message));
}

TEST_F(Parse, LimitsAreExactAndAdjustable) {
  const auto nested = [](std::size_t depth) {
    return std::string(depth, '[') + std::string(depth, ']');
  };
  EXPECT_EQ(error_of(nested(1000)), "");
  EXPECT_THAT(error_of(nested(1001)), HasSubstr("1:1001: nested deeper than the limit of 1000"));
  EXPECT_EQ(error_of("[[1]]", {.max_bytes = 5, .max_depth = 2}), "");
  EXPECT_THAT(error_of("[[1]]", {.max_bytes = 4}), HasSubstr("limit of 4 bytes"));
  EXPECT_TRUE(absl::IsResourceExhausted(json::load("/dev/zero", {.max_bytes = 100}).status()));
}

TEST_F(Parse, AFileThatCannotBeReadIsNamed) {
  const absl::Status missing = json::load("no/such.json").status();
  EXPECT_TRUE(absl::IsNotFound(missing));
  EXPECT_THAT(std::string(missing.message()), StartsWith("no/such.json: "));
  EXPECT_THAT(json::load(FIRN_SOURCE_DIR).status().ToString(), HasSubstr("directory"));
}

TEST_F(Parse, NothingRecursesAsDeepAsADocument) {
  on_small_stack([] {
    const auto nested = [](const char* core) {
      std::string text;
      for (int i = 0; i < 20'000; ++i) text += "{\"a\":";
      return text + core + std::string(20'000, '}');
    };
    const json::options deep = {.link_refs = true, .max_depth = 30'000};
    const value a = *json::parse(nested(R"({"$ref":"#"})"), deep);
    const value b = *json::parse(nested("[2]"), deep);
    EXPECT_EQ(json::dump(b), nested("[2]"));
    EXPECT_TRUE(a != b && *apply_patch(a, diff(a, b)) == b && merge_patch(a, b) == b);
    EXPECT_TRUE(identical(share_unchanged(a, *json::parse(json::dump(a), deep)), a));
  });
}

}  // namespace

FIRN_FUZZ_TARGET(json) {
  const auto strict = json::parse(input, {.strict = true});
  const auto parsed = json::parse(input);
  ASSERT_FALSE(absl::IsResourceExhausted(parsed.status()) && input.size() < 1000)
      << parsed.status();
  ASSERT_TRUE(!strict.ok() ||
              (parsed.ok() && tidy(std::string(input) + "/**/") == json::dump(*strict)));
  if (!parsed.ok()) return;
  const std::string text = json::dump(*parsed);
  ASSERT_EQ(json::dump(json::parse(json::dump(*parsed, 1), {.strict = true}).value()), text);

  const value document = link_refs(*parsed).value_or(*parsed);
  ASSERT_EQ(json::dump(document), text);
  if (!document.is_array() || document.size() < 2) return;
  const value& a = *document.find(0);
  const value& b = *document.find(1);
  ASSERT_EQ(apply_patch(a, diff(a, b)).value(), b);
  ASSERT_EQ(share_unchanged(a, b), b);
  ASSERT_TRUE(a != b || absl::HashOf(a) == absl::HashOf(b));
  const value merged = merge_patch(a, b);
  ASSERT_EQ(merge_patch(merged, b), merged);
  // Each `copy` can double the text, so only a short patch is applied.
  if (const auto patched = b.size() < 8 ? apply_patch(a, b) : a; patched.ok()) {
    ASSERT_EQ(apply_patch(*patched, diff(*patched, a)).value(), a);
  }
}

}  // namespace firn::test::parse_test
