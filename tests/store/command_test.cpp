// Runs the `firn` command as a user would.

#include <firn/store.h>
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <fstream>

#include "support/data.h"
#include "support/saved_types.h"
#include "support/scratch_folder.h"

namespace firn::test::command_test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

struct note {
  vector<char> text;
  map<std::string, int> counts;
  trailer_array<int> cells;
};

struct ring {
  std::variant<saved::item, double> held;
  ref<ring> next;
};

class Command : public ::testing::Test {
 protected:
  Command() {
    auto db = store<note>::open(folder / "notes").value();
    note now = {{'h', 'i'}, {{"a", 1}}, {1, 2}};
    for (int i = 1; i <= 4; ++i) {
      EXPECT_TRUE(db.commit(now, "v" + std::to_string(i / 2)).ok());
      now.counts = now.counts.set("a", i + 1);
    }
  }

  /// Without white space, if `is_json`. Errors follow the output.
  std::string run(const std::string& arguments, int status = 0, bool is_json = false) const {
    const std::string line =
        "cd '" + folder / "" + "' && '" FIRN_COMMAND_PROGRAM "' " + arguments + " >out 2>&1";
    const int result = std::system(line.c_str());
    std::string output = contents(folder / "out");
    EXPECT_EQ(WIFEXITED(result) ? WEXITSTATUS(result) : -1, status) << arguments << '\n' << output;
    if (is_json) std::erase_if(output, [](char c) { return c == ' ' || c == '\n'; });
    return output;
  }

  scratch_folder folder;
};

TEST_F(Command, ReadsAStoreThatAnotherProcessHasOpen) {
  auto db = store<note>::open(folder / "notes").value();
  ASSERT_TRUE(db.commit({}).ok());
  EXPECT_THAT(run("info notes"), HasSubstr("Versions: 5; the current one is 5\n"));
  EXPECT_THAT(run("info notes"),
              HasSubstr("note { text: sequence<char>; counts: keyed<text, int32>;"));
  EXPECT_THAT(run("log notes"), ::testing::ContainsRegex("\n +3  20[-0-9: ]+  v1\n"));
  EXPECT_EQ(run("dump notes v1", 0, true), R"({"cells":[1,2],"counts":{"a":3},"text":"hi"})");
  EXPECT_EQ(run("diff notes 1 v2", 0, true), R"([{"op":"replace","path":"/counts/a","value":4}])");
  EXPECT_EQ(run("verify notes"), "notes: ok\n");
}

TEST_F(Command, TakesDigitsAsATagIfNoVersionHasThem) {
  auto db = store<note>::open(folder / "notes").value();
  ASSERT_TRUE(db.tag(1, "2024").ok() && db.tag(1, "3").ok());
  EXPECT_EQ(run("diff notes 2024 1"), "[]\n");
  EXPECT_EQ(run("diff notes 3 v1"), "[]\n");
}

TEST_F(Command, PrunesAndCompacts) {
  EXPECT_EQ(run("prune notes --last 1"), "notes: dropped 1 version\n");
  EXPECT_EQ(run("prune --every=3 notes --drop-tagged"), "notes: dropped 1 version\n");
  EXPECT_THAT(run("compact notes"), HasSubstr(" bytes, and now "));
  EXPECT_THAT(store<note>::open(folder / "notes")->numbers().value(), ::testing::ElementsAre(3, 4));
}

TEST_F(Command, ShowsACycleAsATableOfObjects) {
  const auto first = make<ring>(saved::item{"a", 1});
  first.edit().next = make<ring>(NAN, first);
  ASSERT_TRUE(save(folder / "ring", freeze(first)).ok());
  EXPECT_EQ(
      run("dump ring", 0, true),
      R"({"objects":{"1":{"held":{"$class":"item","count":1,"id":"a"},"next":{"$ref":"#/objects/2"}},)"
      R"("2":{"held":"NaN","next":{"$ref":"#/objects/1"}}},"value":{"$ref":"#/objects/1"}})");
  EXPECT_EQ(run("diff ring ring"), "[]\n");
}

TEST_F(Command, ReadsEveryType) {
  const std::string sample = "'" FIRN_SOURCE_DIR "/tests/formats/1/everything.firn'";
  EXPECT_THAT(run("verify " + sample), HasSubstr(": ok"));
  EXPECT_THAT(run("dump " + sample, 0, true), HasSubstr(R"("self":{"$ref":"#"})"));
}

TEST_F(Command, NamesWhatIsWrong) {
  EXPECT_THAT(run("--help"), StartsWith("usage: firn"));
  EXPECT_THAT(run("prune notes", 2), StartsWith("firn: prune needs --last"));
  EXPECT_THAT(run("prune notes --last -1", 2), StartsWith("firn: --last needs a number"));
  EXPECT_THAT(run("show notes", 2), StartsWith("firn: there is no command"));
  EXPECT_THAT(run("compact none", 1), StartsWith("firn: none: cannot be opened"));
  EXPECT_EQ(run("dump notes 9", 1), "firn: notes: has no version 9\n");

  std::string bytes = contents(folder / "notes");
  bytes[bytes.find("\x02hi") + 1] = 'H';
  std::ofstream(folder / "notes", std::ios::binary) << bytes;
  EXPECT_THAT(run("verify notes", 1), HasSubstr("firn: notes: version 4: is damaged: a checksum"));
}

}  // namespace
}  // namespace firn::test::command_test
