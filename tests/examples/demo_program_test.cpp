// Runs the demo as a user would, from an empty directory.

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace demo_program_test {
namespace {

namespace fs = std::filesystem;

struct outcome {
  int exit_code;
  std::string output;
  std::string errors;

  [[nodiscard]] bool prints(const std::string& text) const {
    return output.find(text) != std::string::npos;
  }

  /// The live objects after each step but those that use collections.
  [[nodiscard]] std::vector<int> live() const {
    std::vector<int> counts;
    std::istringstream lines(output);
    for (std::string line; std::getline(lines, line);) {
      if (!line.ends_with("live objects")) continue;
      if (line.starts_with("Keep a version") || line.starts_with("Prune")) continue;
      if (line.starts_with("Build") || line.starts_with("Remove")) continue;
      if (line.starts_with("Save") || line.starts_with("Load")) continue;
      counts.push_back(std::stoi(line.substr(line.rfind(" ms ") + 4)));
    }
    return counts;
  }
};

class Demo : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = fs::temp_directory_path() / "firn-demo-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    directory_ = pattern;
  }

  void TearDown() override { fs::remove_all(directory_); }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(directory_ / name) << text;
    fs::permissions(directory_ / name, fs::perms::owner_all);
  }

  /// The program finds no command on its PATH but those that the test wrote.
  [[nodiscard]] outcome run(const std::string& arguments) const {
    const std::string command = "cd '" + directory_.string() + "' && PATH=\"$PWD\" '" +
                                FIRN_DEMO_PROGRAM + "' " + arguments + " >out 2>err";
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("out"), read("err")};
  }

  void expect_error(const std::string& arguments, const std::string& message) const {
    const outcome result = run(arguments);
    EXPECT_EQ(result.exit_code, 1) << arguments;
    EXPECT_EQ(result.output, "");
    EXPECT_TRUE(result.errors.starts_with("firn_demo: " + message)) << result.errors;
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(directory_ / name).rdbuf();
    return text.str();
  }

 private:
  fs::path directory_;
};

TEST_F(Demo, FallsBackToTheSampleWithoutDpkg) {
  const outcome result = run("");
  EXPECT_EQ(result.exit_code, 0) << result.errors;
  EXPECT_TRUE(result.prints("12 packages and 16 dependencies")) << result.output;
  EXPECT_TRUE(result.prints("9 components, of which 2 hold a cycle"));
  EXPECT_TRUE(result.prints("3: libcanvas2 libglyph0 libshaper1\n"));
  EXPECT_EQ(result.live(), (std::vector{13, 13, 8, 0}));
}

TEST_F(Demo, ReadsInstalledPackagesAndMergesArchitectures) {
  write("dpkg-query", R"(#!/bin/sh
[ "$1" = --status ] && echo 'Package: a
Architecture: amd64
Depends: b, gone

Package: a
Architecture: i386
Depends: b

Package: b
Depends: a

Package: gone
Status: deinstall ok config-files')");
  const outcome result = run("");
  EXPECT_TRUE(result.prints("Read dpkg-query --status\n")) << result.output << result.errors;
  EXPECT_TRUE(result.prints("2 packages and 2 dependencies"));
  EXPECT_TRUE(run("--sample").prints("12 packages"));
}

TEST_F(Demo, PruningVersionsLeavesOneDeltaForEachPackage) {
  const auto result = run("--sample");
  EXPECT_TRUE(result.prints("37 versions of the packages' states: 36 deltas"));
  EXPECT_TRUE(result.prints(" 2 versions of the packages' states: 12 deltas"));
}

TEST_F(Demo, OptionsChooseTheFieldsAndTheKeptPackage) {
  EXPECT_EQ(run("--keep sketchpad-manual").live(), (std::vector{13, 13, 1, 0}));
  EXPECT_EQ(run("--keep sketchpad-manual --recommends").live(), (std::vector{13, 13, 9, 0}));
  EXPECT_TRUE(run("--help").prints("usage: firn_demo"));
}

TEST_F(Demo, SaysWhatEachRemovalBreaksAndFollowsProvidesWhenAsked) {
  write("mail",
        "Package: app\nDepends: mailer, lib\n\nPackage: post\nProvides: mailer (= 1)\n"
        "Depends: lib\n\nPackage: lib\n");
  EXPECT_TRUE(run("mail").prints("without app -> lib, 1 lose it: app\n"));
  const outcome result = run("--provides mail");
  EXPECT_TRUE(result.prints("6 versions kept")) << result.output;
  EXPECT_TRUE(result.prints("without app -> post, 1 lose it: app\n"));
  EXPECT_TRUE(result.prints("without app -> lib, 0 lose it\n"));
}

TEST_F(Demo, ReadsAFileOrStandardInput) {
  write("my packages", "Package: a\n\nPackage: b\nDepends: a\n\nPackage: c\n");
  EXPECT_EQ(run("'my packages'").live(), (std::vector{4, 4, 2, 0}));
  EXPECT_EQ(run("- <'my packages'").live(), (std::vector{4, 4, 2, 0}));
}

TEST_F(Demo, NamesWhatIsWrongAndFails) {
  write("empty", "");
  write("broken", "Package: a\noops\n");
  expect_error("missing", "missing: No such file or directory");
  expect_error(".", ".: Is a directory");
  expect_error("empty", "empty: is empty");
  expect_error("broken", "broken:2: ");
  expect_error("--keep nothing", "the built-in sample: has no package nothing");
  expect_error("--keep", "--keep needs a package name");
  expect_error("--fast", "unexpected --fast");
  expect_error("broken empty", "unexpected empty");
}

TEST_F(Demo, SavesItsGraphWhereItIsTold) {
  const outcome result = run("--sample --save graph.firn");
  EXPECT_TRUE(result.prints("Load it again")) << result.errors;
  EXPECT_TRUE(read("graph.firn")
                  .starts_with("\x89"
                               "FIRN"));
  const outcome refused = run("--sample --save missing/graph.firn");
  EXPECT_EQ(refused.exit_code, 1);
  EXPECT_TRUE(refused.errors.starts_with("firn_demo: missing/graph.firn: cannot be written"))
      << refused.errors;
}

}  // namespace
}  // namespace demo_program_test
