#include <firn/memory.h>
#include <firn/save.h>
#include <gmock/gmock.h>

#include <map>

#include "support/data.h"
#include "support/scratch_folder.h"
#include "undo/editor.h"
#include "undo/trace.h"

namespace firn::test::undo_test {
namespace {

class Undo : public needs_data, public ::testing::WithParamInterface<const char*> {};

TEST_P(Undo, ARealTraceReplaysAndReloadsWithEveryVersionKept) {
  const std::string name = path(std::string("editing/") + GetParam());
  const auto edits = undo::read_trace(name + ".edits");
  ASSERT_TRUE(edits.ok()) << edits.status();
  const std::size_t start = stats().live_bytes;
  undo::editor editor;
  std::string model;
  std::map<std::size_t, std::string> samples;
  for (std::size_t i = 0; i < edits->size(); ++i) {
    if (i % 997 == 0) samples[i] = model;
    const undo::edit& each = (*edits)[i];
    editor.apply(each);
    model.replace(each.position, each.deleted, each.inserted);
  }
  const std::size_t memory = stats().live_bytes - start;
  const std::string bytes = encode(std::exchange(editor, {})).value();
  editor = decode<undo::editor>(bytes).value();
  EXPECT_LE(bytes.size(), memory);
  EXPECT_LE(stats().live_bytes - start, 2 * memory);

  const std::string final_text = contents(name + ".final");
  EXPECT_TRUE(std::ranges::equal(editor.current(), final_text));
  for (std::size_t i = edits->size(); editor.undo();) {
    if (samples.contains(--i)) {
      ASSERT_TRUE(std::ranges::equal(editor.current(), samples[i])) << i;
    }
  }
  while (editor.redo()) {
  }
  EXPECT_TRUE(std::ranges::equal(editor.current(), final_text));
}

INSTANTIATE_TEST_SUITE_P(Traces, Undo, ::testing::Values("seph-blog1", "sveltecomponent"));

TEST(UndoProgram, KeepsItsHistoryAcrossRuns) {
  const scratch_folder folder;
  std::ofstream(folder / "trace") << "0 0 6162\n1 1 -\n";
  const auto output = [&] {
    const std::string command =
        "cd '" + folder / "" + "' && '" FIRN_UNDO_PROGRAM "' trace history >out 2>&1";
    const int status = std::system(command.c_str());
    return std::to_string(status) + ": " + contents(folder / "out");
  };
  EXPECT_THAT(output(), ::testing::MatchesRegex("0: .* gave 1 .*undoing 2 left 0\n"));
  EXPECT_THAT(output(), ::testing::MatchesRegex("0: .* gave 2 .*undoing 4 left 0\n"));
  std::ofstream(folder / "history") << "notes";
  EXPECT_THAT(output(), ::testing::HasSubstr("history: is not in Firn's format"));
  EXPECT_EQ(contents(folder / "history"), "notes");
}

TEST(Trace, BadInputIsNamed) {
  const std::string file = ::testing::TempDir() + "firn_bad_trace";
  const auto error_for = [&](const char* text) {
    std::ofstream(file) << text;
    return std::string(undo::read_trace(file).status().message());
  };
  EXPECT_EQ(error_for("0 0 6162\r\n\n1 1 -\n"), "");
  EXPECT_THAT(error_for("0 0 61\n0 0 6\n"), ::testing::HasSubstr(":2: expected"));
  EXPECT_THAT(error_for("0 0 61\n1 1 -\n"), ::testing::HasSubstr(":2: is outside"));
  EXPECT_FALSE(undo::read_trace(file + ".missing").ok());
}

}  // namespace
}  // namespace firn::test::undo_test
