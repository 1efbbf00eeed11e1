#include <firn/src/value/lines.h>
#include <firn/src/value/source_text.h>
#include <gmock/gmock.h>

#include "support/format_cases.h"
#include "support/objects.h"
#include "support/scratch_folder.h"
#include "support/small_stack.h"

namespace firn::test::lines_test {
namespace {

using Lines = leak_checked;
using expected_lines = std::vector<std::pair<std::string, std::size_t>>;

void expect_lines(decltype(detail::lines_in_json)* lines_in, std::u32string_view text,
                  const expected_lines& expected) {
  std::vector<std::string> pointers;
  for (const auto& [pointer, line] : expected) pointers.push_back(pointer);
  for (const std::string& bytes : as_people_save(text)) {
    expected_lines found;
    for (const std::size_t line : lines_in(bytes, pointers))
      found.emplace_back(pointers.at(found.size()), line);
    ASSERT_EQ(found, expected);
  }
}

#if FIRN_HAS_JSON
TEST_F(Lines, InJson) {
  expect_lines(detail::lines_in_json,
               UR"(// "a": [
{ "twice": {"gone": 1},
  "a":
    [1, /* ]
    */ "x\"]", {
      "\u00e9/": null},
    true// 5
    ,],
  "twice": 2,
})",
               {{"", 2},
                {"/a", 3},
                {"/a/0", 4},
                {"/a/1", 5},
                {"/a/2", 5},
                {"/a/2/é~1", 6},
                {"/a/3", 7},
                {"/a/4", 3},
                {"/a/1/x", 5},
                {"/twice/gone", 9},
                {"/none", 2}});
  expect_lines(detail::lines_in_json, U"\n\n12", {{"", 3}, {"/a", 3}});
}
#endif

#if FIRN_HAS_YAML
TEST_F(Lines, InYaml) {
  expect_lines(detail::lines_in_yaml,
               UR"(# note
base: &base
  host: a
  port: 1
list:
  - x
  - é: 1
    k:
  - *base
copy: *base
merged:
  <<: [*base, {extra: 1}]
  port: 2
single: {<<: *base}
)",
               {{"", 2},
                {"/base/port", 4},
                {"/list", 5},
                {"/list/0", 6},
                {"/list/1", 7},
                {"/list/1/é", 7},
                {"/list/1/k/x", 8},
                {"/list/2/host", 3},
                {"/list/3", 5},
                {"/copy", 10},
                {"/copy/port", 4},
                {"/merged/host", 3},
                {"/merged/extra", 12},
                {"/merged/port", 13},
                {"/merged/none", 11},
                {"/single/port", 4}});
  expect_lines(detail::lines_in_yaml, U"# nothing\n", {{"", 1}, {"/a", 1}});
}
#endif

#if FIRN_HAS_TOML
TEST_F(Lines, InToml) {
  expect_lines(detail::lines_in_toml,
               UR"(# note
a.b = [
  1,
  {c = 2}]
[t.u]
'é' = 1
[t]
[[list]]
[[list]]
x = 1
)",
               {{"", 1},
                {"/a", 2},
                {"/a/b", 2},
                {"/a/b/0", 3},
                {"/a/b/1/c", 4},
                {"/t/u", 5},
                {"/t/u/é", 6},
                {"/t", 7},
                {"/list", 8},
                {"/list/1", 9},
                {"/list/1/x", 10},
                {"/list/1/y", 9},
                {"/list/2", 8}});
}
#endif

TEST_F(Lines, DeepTextsNeedNoDeepStack) {
  on_small_stack([] {
    const std::string pointers[] = {repeated("/0", 5000)};
    const std::string text = repeated("[\n", 5000) + "1" + repeated("]", 5000);
#if FIRN_HAS_JSON
    EXPECT_EQ(detail::lines_in_json(text, pointers).at(0), 5001U);
#endif
#if FIRN_HAS_YAML
    EXPECT_EQ(detail::lines_in_yaml(text, pointers).at(0), 5001U);
#endif
  });
}

TEST_F(Lines, AFileIsReadAsItsBytesUpToALimit) {
  const scratch_folder folder;
  const std::string file = folder / "text";
  const absl::Status missing = detail::read_text_file(file, 1).status();
  EXPECT_TRUE(absl::IsNotFound(missing));
  EXPECT_THAT(std::string(missing.message()), ::testing::StartsWith(file + ": "));

  const std::string bytes = repeated({"a\r\n\0\x1A", 5}, 20'000);
  std::ofstream(file, std::ios::binary) << bytes;
  EXPECT_EQ(detail::read_text_file(file, bytes.size()).value(), bytes);
  EXPECT_TRUE(absl::IsResourceExhausted(detail::read_text_file(file, bytes.size() - 1).status()));
}

}  // namespace
}  // namespace firn::test::lines_test
