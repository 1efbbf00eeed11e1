#include <firn/history.h>
#include <firn/vector.h>
#include <gmock/gmock.h>

#include "support/objects.h"
#include "support/trailer.h"

namespace firn::test::history_test {
namespace {

using ::testing::ElementsAre;
using History = leak_checked;

history<vector<int>> counting_to(int last) {
  history<vector<int>> all;
  for (int i = 1; i <= last; ++i) all.commit(all.current().push_back(i));
  return all;
}

TEST_F(History, LooksUpByNumberOrTag) {
  history<vector<int>> all = counting_to(2);
  EXPECT_EQ(all.commit({7}, "seven"), 3U);
  all.tag(1, "one");
  EXPECT_THAT(all.at("one"), ElementsAre(1));
  EXPECT_THAT(all.at(0), ElementsAre());
  all.commit({8}, "seven");
  EXPECT_EQ(all.number_of("seven"), 4U);
  EXPECT_TRUE(all.untag("one") && !all.untag("one"));
  EXPECT_THROW((void)all.at("one"), std::out_of_range);
  EXPECT_THROW((void)all.at(5), std::out_of_range);
  EXPECT_THROW(all.tag(5, "five"), std::out_of_range);
  EXPECT_THROW(all.checkout(5), std::out_of_range);
}

TEST_F(History, ACommitAfterAnUndoBranchesAndLosesNothing) {
  history<vector<int>> all = counting_to(2);
  EXPECT_TRUE(all.undo() && all.undo() && !all.undo() && all.redo());
  all.commit(all.current().push_back(9));
  EXPECT_FALSE(all.redo());
  EXPECT_THAT(all.at(2), ElementsAre(1, 2));
  EXPECT_TRUE(all.undo());
  EXPECT_THAT(all.current(), ElementsAre(1));
}

TEST_F(History, PrunesAllButWhatIsPicked) {
  history<vector<int>> all = counting_to(20);
  all.tag(3, "three");
  all.checkout(13);
  all.undo();
  EXPECT_EQ(all.prune({.last = 2, .every = 8}), 14U);
  EXPECT_THAT(numbers(all.numbers()), ElementsAre(0, 3, 8, 12, 16, 19, 20));
  EXPECT_FALSE(all.redo());
  EXPECT_TRUE(all.undo() && all.current_number() == 8);

  all.prune_if([](version_number, const vector<int>& value) { return value.size() < 17; });
  EXPECT_THAT(numbers(all.numbers()), ElementsAre(8, 19, 20));
  EXPECT_FALSE(all.contains("three") || all.undo());
}

TEST_F(History, KeepsTheLastUndoStepsWhateverWasAbandoned) {
  history<vector<int>> all = counting_to(10);
  for (int i = 0; i < 20; ++i) {
    all.commit(all.current().push_back(-1));
    all.undo();
    all.prune({.undo_steps = 3});
  }
  EXPECT_THAT(numbers(all.numbers()), ElementsAre(7, 8, 9, 10, 30));
  EXPECT_TRUE(all.redo() && all.undo() && all.undo() && all.undo() && all.undo() && !all.undo());
  EXPECT_EQ(all.current().size(), 7U);
}

TEST_F(History, PruningTrailerArraysCollectsThem) {
  history all(trailer_array<tallied>(10, 0));
  for (int i = 1; i <= 1000; ++i) all.commit(all.current().set(std::size_t(i % 10), i));
  all.prune({.every = 500});
  EXPECT_EQ(tallied::alive, 30);
  EXPECT_EQ(all.at(500).get(0), 500);
}

TEST_F(History, OneThatWasMovedFromStartsAgain) {
  history<vector<int>> log;
  log.commit({1}, "first");
  log.commit({2});
  log.undo();
  history<vector<int>> taken;
  taken = std::move(log);
  EXPECT_TRUE(taken.redo());
  EXPECT_TRUE(log.current().empty() && log.size() == 1 && *log.numbers().begin() == 0);
  EXPECT_FALSE(log.undo() || log.redo() || log.contains("first"));
  EXPECT_EQ(log.prune({}), 0U);
  EXPECT_EQ(log.commit({3}), 1U);
  EXPECT_TRUE(log.undo() && log.current().empty());
}

}  // namespace
}  // namespace firn::test::history_test
