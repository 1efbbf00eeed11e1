#include <firn/yaml.h>
#include <gtest/gtest.h>

#include <random>
#include <string>

#include "support/objects.h"

namespace firn::test::yaml_block_test {
namespace {

using YamlBlock = leak_checked;

/// The scalar at the bottom of a document in which each collection has one entry that matters.
std::string innermost(const std::string& text) {
  const absl::StatusOr<value> parsed = yaml::parse(text + "z: 1\n");
  if (!parsed.ok()) return parsed.status().ToString();
  value inner = parsed->members().erase("z");
  while (!inner.is_string())
    inner = inner.is_array() ? inner.elements().back() : inner.members().begin()->second;
  return std::string(inner.text());
}

TEST_F(YamlBlock, LinesFoldAndEndAsTheHeaderSays) {
  const std::pair<const char*, const char*> cases[] = {
      {"a: >\n  x\n  y\n\n  w\n\n\n", "x y\nw\n"},
      {"a: >+\n  x\n\n   y \n\n", "x\n\n y \n\n"},
      {"a: >-\n  x\n    \n  y\n", "x\n  \ny"},
      {"a: >\n\n  \t\n  x\n", "\n\t\nx\n"},
      {"a: |2\n    \n", "  \n"},
      {"a: |\n\n", ""},
      {"a:\n  b: |+\n\n # not text\n", "\n"},
      {"'a |+ # b': &c|+ !!str |- # >+\n  x\n\n", "x"},
      {"a >+ b:\n  |1-\n  x\n\n", " x"}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(innermost(text), expected) << text;
}

TEST_F(YamlBlock, AnyLinesThatAreIndentedReadBackAsTheyWere) {
  const std::pair<const char*, std::size_t> places[] = {{"a:", 0},
                                                        {"a:\n-", 0},
                                                        {"a:\n   - -", 5},
                                                        {"a:\n- b:", 2},
                                                        {"a:\n  &k b:", 2},
                                                        {"a: &m\n    é: !!str", 4},
                                                        {"a:\n - [b]\n -", 1},
                                                        {"? a\n:", 0}};
  const char* const lines[] = {"",  "",     " ",   "   ",    "\t", " \t ",
                               "x", "  y ", "# c", "- d: |", "---"};
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    const auto& [place, outer] = places[random() % std::size(places)];
    const std::size_t indent = 1 + (random() % 4);
    std::string text = place + (" |+" + std::to_string(indent)) + "\n";
    std::string expected;
    for (auto left = random() % 6; left != 0; --left) {
      const std::string line = lines[random() % std::size(lines)];
      text += std::string(line.empty() ? random() % (outer + indent + 1) : outer + indent, ' ');
      text += line + "\n";
      expected += line + "\n";
    }
    ASSERT_EQ(innermost(text), expected) << text;
  }
}

}  // namespace
}  // namespace firn::test::yaml_block_test
