#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <gtest/gtest.h>

#include <sstream>
#include <string>

#include "demo/control.h"
#include "demo/dependency_graph.h"
#include "demo/input.h"

namespace demo_control_test {
namespace {

using namespace std::string_literals;

/// The packages in `text` as `name(need need)`, or the error.
std::string read(const std::string& text, demo::relations wanted = demo::relations::required) {
  const auto packages = demo::parse_control(text, "file", wanted);
  if (!packages.ok()) return std::string(packages.status().message());
  return absl::StrJoin(*packages, " ", [](std::string* out, const demo::package& each) {
    *out += each.name + "(" + absl::StrJoin(each.needs, " ") + ")";
  });
}

TEST(Control, KeepsOnlyTheNameOfEachAlternative) {
  EXPECT_EQ(read("Package: a\n"
                 "Depends: b (>= 1:2.0~rc1), c:any|d(<<2) [amd64 !i386] <!nocheck>,, g++,\n"
                 "Pre-Depends: e:amd64 (= 1), ${misc:Depends}"),
            "a(e b c d g++)");
}

TEST(Control, TakesAnyFieldNameThatPolicyDoes) {
  EXPECT_EQ(read("Package: a\nX-C++/Flags[0]: 1\n_Description: x\n!~#$: y\nDepends: b"), "a(b)");
  EXPECT_TRUE(read("Package: a\n-X: 1").starts_with("file:2: expected"));
  EXPECT_TRUE(read("Package: a\nGr\xC3\xBC\xC3\x9F: 1").starts_with("file:2: expected"));
}

TEST(Control, TakesVariablesInsideNames) {
  EXPECT_EQ(read("Package: lib${so:major}\nDepends: ${a:b}-dev:any (= ${binary:Version}), "
                 "py${v}x, c ${c:version}, ${d:e} [amd64]"),
            "lib${so:major}(${a:b}-dev py${v}x c)");
  EXPECT_EQ(read("Package: a\nDepends: b${c"), R"(file:2: malformed entry in Depends: "b${c")");
}

TEST(Control, FollowsRecommendsOnlyWhenAsked) {
  const std::string text = "Package: a\nRecommends: b\nSuggests: c\nBuild-Depends: d\n";
  EXPECT_EQ(read(text), "a()");
  EXPECT_EQ(read(text, demo::relations::recommended), "a(b)");
}

TEST(Control, JoinsFoldedLinesAndSkipsComments) {
  EXPECT_EQ(read("# note\nDepends:\n b,\n# note\n\tc\n (>= 1)\nPackage: a\n"
                 "Description: text\n Depends: d\n .\n Package: e\n"),
            "a(b c)");
}

TEST(Control, ReadsTheSampleHoweverItWasSaved) {
  const std::string text = demo::sample().text;
  const std::string expected = read(text);
  ASSERT_TRUE(expected.starts_with("sketchpad(libcanvas2 sketchpad-brushes fonts-plain "));
  EXPECT_EQ(read("\xEF\xBB\xBF" + text), expected);
  EXPECT_EQ(read("\n\n" + text + "\n\n"), expected);
  for (const char* line_end : {"\r\n", "\r", " \t\n"}) {
    EXPECT_EQ(read(absl::StrReplaceAll(text, {{"\n", line_end}})), expected);
  }
  EXPECT_EQ(read(absl::StrReplaceAll(text, {{"Package: ", "PACKAGE:"}, {"Depends", "depends"}})),
            expected);
}

TEST(Control, SkipsSourceStanzasAndPackagesThatAreNotInstalled) {
  EXPECT_EQ(read("Source: s\n\n"
                 "Package: a\nSource: s\nStatus: install ok installed\n\n"
                 "Package: b\nStatus: deinstall ok config-files\nDepends: a\n\n"
                 "Package: c\nStatus: purge ok not-installed\n\n"
                 "Package: d\nStatus: install ok half-configured\n"),
            "a() d()");
}

TEST(Control, NamesTheMalformedLine) {
  EXPECT_EQ(read("Package: a\r\n\r\nPackage b\r\n"),
            R"(file:3: expected "Field: value": "Package b")");
  EXPECT_EQ(read("Package: a\nDepends b (>= 1:2)"),
            R"x(file:2: expected "Field: value": "Depends b (>= 1:2)")x");
  EXPECT_EQ(read("Package: a\n\n b"), R"(file:3: indented line continues no field: " b")");
  EXPECT_EQ(read("Package: a b"), R"(file:1: malformed package name: "a b")");
  EXPECT_EQ(read("Package:"), R"(file:1: malformed package name: "")");
  EXPECT_EQ(read("Package: a\nDepends: b c"), R"(file:2: malformed entry in Depends: "b c")");
  EXPECT_EQ(read("Package: a\nDepends: b (>= 1, c"),
            R"(file:2: malformed entry in Depends: "b (>= 1")");
  EXPECT_TRUE(read("Package: a\npackage: b").starts_with("file:2: field repeated"));
  EXPECT_TRUE(read("Package: a\n\nDepends: b").starts_with("file:3: no Package field"));
}

TEST(Control, SaysWhatElseTheFileIs) {
  EXPECT_EQ(read(""), "file: is empty");
  EXPECT_TRUE(read("\n# note\n").starts_with("file: lists no packages"));
  EXPECT_TRUE(read("\xFF\xFEP\0a\0"s).starts_with("file: is UTF-16"));
  EXPECT_TRUE(read("P\0a\0"s).starts_with("file: holds NUL bytes"));
  EXPECT_TRUE(read("\x1F\x8B\x08\0"s).ends_with("gzip -dc"));
  EXPECT_TRUE(read("\3757zXZ\0"s).ends_with("xz -dc"));
}

TEST(DependencyGraph, MergesStanzasAndEdgesAndIgnoresUnknownNames) {
  const std::vector<demo::package> packages = {
      {"a", {"b", "b", "virtual"}}, {"b", {}}, {"a", {"c", "b"}}, {"c", {"a"}}};
  std::ostringstream out;
  out << demo::build_dependencies(packages);
  EXPECT_EQ(out.str(), "{a -> [b, c], b -> [], c -> [a]}");
}

}  // namespace
}  // namespace demo_control_test
