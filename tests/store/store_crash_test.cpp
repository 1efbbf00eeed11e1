// A crash, or a full disk, at each write of each call that writes.

#include <firn/store.h>

#include "support/crashing_disk.h"
#include "support/objects.h"
#include "support/scratch_folder.h"

namespace firn::test::store_crash_test {
namespace {

using contents = map<int, std::string>;
using versions = std::map<version_number, contents>;
using fault = crashing_disk::fault;

contents version_with(int first) {
  const auto entry = [](int key) {
    return std::pair(key, std::string(200, char('a' + (key % 26))));
  };
  return contents(std::views::iota(first, first + 60) | std::views::transform(entry));
}

versions all_in(const store<contents>& db) {
  versions all;
  const auto numbers = db.numbers().value();
  for (const version_number number : numbers) all[number] = db.at(number).value();
  return all;
}

/// `act` turns a store with `before` into one with `after`.
void fail_each_step(const versions& before, const versions& after,
                    const std::function<absl::Status(store<contents>&)>& act) {
  const scratch_folder folder;
  const std::string path = folder / "in memory";
  ::testing::internal::CaptureStderr();  // A store that closes on a failed disk gives a warning.
  for (const fault kind : {fault::crash, fault::full}) {
    long failures = 0;
    for (long step = 1, is_done = 0; is_done == 0 && !::testing::Test::HasFailure(); ++step) {
      SCOPED_TRACE(::testing::Message() << "fault " << int(kind) << " at step " << step);
      crashing_disk disk;
      if (!before.empty()) {
        auto db = store<contents>::open(path).value();
        for (version_number number = 1; number <= before.rbegin()->first; ++number)
          ASSERT_TRUE(
              db.commit(before.contains(number) ? before.at(number) : version_with(1000)).ok());
        ASSERT_TRUE(db.prune({.last = before.size()}).ok());
      }
      disk.fail_after(step, kind);
      absl::Status status;
      if (auto db = store<contents>::open(path); (status = db.status()).ok()) {
        status = act(*db);
        if (kind == fault::full && !status.ok()) {  // The same object goes on, once there is room.
          disk.restart(0);
          EXPECT_EQ(all_in(*db), before);
          status = act(*db);
          EXPECT_TRUE(status.ok()) << status;
        }
      }
      is_done = long(!disk.has_failed);
      failures += long(disk.has_failed);
      disk.restart(unsigned(step));

      auto db = store<contents>::open(path);
      ASSERT_TRUE(db.ok()) << db.status();
      const versions found = all_in(*db);
      EXPECT_TRUE(found == after || (found == before && !status.ok())) << status;
      EXPECT_EQ(db->at(db->commit(version_with(7)).value()).value(), version_with(7));
    }
    EXPECT_GT(failures, 3);
  }
  EXPECT_NE(::testing::internal::GetCapturedStderr().find("commits in its log"), std::string::npos);
}

using StoreCrash = leak_checked;

TEST_F(StoreCrash, AtTheFirstCommitAndAtALaterOne) {
  const auto commit = [](store<contents>& db) {
    return db.commit(version_with(30), "tag").status();
  };
  fail_each_step({}, {{1, version_with(30)}}, commit);
  fail_each_step({{1, version_with(0)}}, {{1, version_with(0)}, {2, version_with(30)}}, commit);
}

TEST_F(StoreCrash, InAPrune) {
  fail_each_step({{1, version_with(0)}, {2, version_with(30)}}, {{2, version_with(30)}},
                 [](store<contents>& db) { return db.prune({.last = 1}).status(); });
}

TEST_F(StoreCrash, InACompaction) {
  const versions kept = {{2, version_with(0)}, {3, version_with(30)}};
  fail_each_step(kept, kept, [](store<contents>& db) { return db.compact(); });
}

TEST_F(StoreCrash, ACommitWaitsForTheDiskAFewTimes) {
  const scratch_folder folder;
  crashing_disk disk;
  auto db = store<contents>::open(folder / "in memory").value();
  ASSERT_TRUE(db.commit(version_with(0)).ok());
  const long before = disk.syncs;
  ASSERT_TRUE(db.commit(version_with(1)).ok());
  EXPECT_EQ(disk.syncs - before, 4);  // The head of the log, the log twice, and the file.
}

}  // namespace
}  // namespace firn::test::store_crash_test
