// What happens to a store's files under ordinary use: copies, forks, readers, crashes and damage.

#include <firn/store.h>
#include <gmock/gmock.h>
#include <sqlite3.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <fstream>
#include <set>

#include "support/data.h"
#include "support/scratch_folder.h"

namespace firn::test::store_file_test {
namespace {

namespace fs = std::filesystem;
using absl::StatusCode;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// Another program, in the middle of reading.
class slow_reader {
 public:
  explicit slow_reader(const std::string& path) {
    sqlite3_open_v2(path.c_str(), &db_, SQLITE_OPEN_READONLY, nullptr);
    EXPECT_EQ(sqlite3_exec(db_, "BEGIN; SELECT * FROM versions", nullptr, nullptr, nullptr),
              SQLITE_OK);
  }
  slow_reader(const slow_reader&) = delete;
  slow_reader& operator=(const slow_reader&) = delete;
  ~slow_reader() { sqlite3_close(db_); }

 private:
  sqlite3* db_ = nullptr;
};

/// Whether a child of this process gets to the end of `work`, and it returns true there.
bool in_child(const std::function<bool()>& work) {
  const pid_t child = fork();
  if (child == 0) _exit(work() ? 0 : 1);
  int status = 0;
  waitpid(child, &status, 0);
  return status == 0;
}

class StoreFile : public ::testing::Test {
 protected:
  [[nodiscard]] store<int> open(store_options options = {}) const {
    return store<int>::open(path, options).value();
  }

  [[nodiscard]] std::set<std::string> names() const {
    std::set<std::string> all;
    for (const auto& each : fs::directory_iterator(folder / "")) all.insert(each.path().filename());
    return all;
  }

  /// In a process of its own, since closing the file would drop this one's locks.
  [[nodiscard]] int current_in_a_copy() const {
    EXPECT_EQ(std::system(("cp " + path + " " + (folder / "copy")).c_str()), 0);
    return store<int>::open(folder / "copy").value().current().value_or(0);
  }

  scratch_folder folder;
  std::string path = folder / "db";
};

TEST_F(StoreFile, IsWholeWithoutAWriterWhoeverClosedLast) {
  std::optional writer = open({.patience = {}});
  ASSERT_TRUE(writer->commit(1).ok());
  const auto reader = open({.read_only = true});
  {
    const slow_reader in_the_way(path);
    for (int i = 2; i <= 5; ++i) ASSERT_TRUE(writer->commit(i).ok());
  }
  writer.reset();
  EXPECT_EQ(reader.current().value(), 5);
  EXPECT_EQ(current_in_a_copy(), 5);
}

TEST_F(StoreFile, AReaderLeavesNothingAndSeesEachCommit) {
  ASSERT_TRUE(open().commit(1).ok());
  fs::create_symlink("db", folder / "link");
  const auto reader = store<int>::open(folder / "link", {.read_only = true}).value();
  for (int i = 2; i <= 4; ++i) {
    ASSERT_TRUE(open().commit(i).ok());
    EXPECT_EQ(reader.current().value(), i);
    EXPECT_THAT(names(), ElementsAre("db", "link"));
  }
  auto writer = open();
  EXPECT_EQ(reader.wait_for_change(4, std::chrono::milliseconds(2)).status().code(),
            StatusCode::kDeadlineExceeded);
  const std::jthread later([&] { EXPECT_TRUE(writer.commit(5).ok()); });
  EXPECT_EQ(reader.wait_for_change(4, std::chrono::hours::max()).value(), 5U);
}

TEST_F(StoreFile, OneThatIsReplacedWhileItIsOpenSaysSo) {
  ASSERT_TRUE(open().commit(1).ok() && open().backup(folder / "copy").ok());
  const auto reader = open({.read_only = true});
  auto writer = open();
  fs::rename(folder / "copy", path);
  EXPECT_EQ(writer.commit(2).status().code(), StatusCode::kFailedPrecondition);
  EXPECT_EQ(reader.current().status().code(), StatusCode::kFailedPrecondition);
}

TEST_F(StoreFile, TheChildOfAForkIsRefusedAndHarmsNothing) {
  std::optional parent = open();
  ASSERT_TRUE(parent->commit(1).ok());
  EXPECT_TRUE(in_child([&] {
    const bool is_refused = absl::IsFailedPrecondition(parent->commit(2).status());
    parent.reset();
    return is_refused && absl::IsFailedPrecondition(store<int>::open(path).status()) &&
           store<int>::open(folder / "other").value().commit(1).ok();
  }));
  EXPECT_EQ(parent->commit(2).value(), 2U);
  parent.reset();
  EXPECT_TRUE(in_child([&] { return open().commit(3).ok(); }));
  EXPECT_EQ(open().current().value(), 3);
}

TEST_F(StoreFile, LoadAndSaveLeaveAnOpenStoreAndItsLocksAlone) {
  auto db = open();
  ASSERT_TRUE(db.commit(1).ok());
  EXPECT_THAT(std::string(load<int>(path).status().message()), HasSubstr("firn::store"));
  EXPECT_EQ(save(path, 1).code(), StatusCode::kFailedPrecondition);
  // If it took itself for the last user, it would remove the log.
  ASSERT_EQ(std::system(("'" FIRN_COMMAND_PROGRAM "' compact " + path + " >/dev/null").c_str()), 0);
  EXPECT_TRUE(fs::exists(path + "-wal"));
}

TEST_F(StoreFile, DamageToALogNeverReadsAsFewerVersions) {
  ASSERT_TRUE(in_child([&] {
    auto db = open();
    db.commit(1).value();
    const slow_reader in_the_way(path);
    for (int i = 2; i <= 4; ++i) db.commit(i).value();
    _exit(0);
    return false;
  }));
  const std::string file = contents(path);
  const std::string log = contents(path + "-wal");
  ASSERT_GT(log.size(), 40'000U);
  int reported = 0;
  for (std::size_t i = 0; i < log.size(); i += i < 32 || (i - 32) % 4120 < 24 ? 4 : 2048) {
    std::string changed = log;
    changed[i + 3] = char(changed[i + 3] ^ 1);
    std::ofstream(path, std::ios::binary) << file;
    std::ofstream(path + "-wal", std::ios::binary) << changed;
    const auto db = store<int>::open(path, {.read_only = i % 8 == 0});
    reported += int{absl::IsDataLoss(db.status())};
    ASSERT_TRUE(db.ok() ? db->current().value_or(0) == 4 : absl::IsDataLoss(db.status())) << i;
  }
  EXPECT_GT(reported, 50);

  // The end that a crash leaves is no damage.
  for (const std::size_t lost : {1U, 4120U, 6000U}) {
    std::ofstream(path, std::ios::binary) << file;
    std::ofstream(path + "-wal", std::ios::binary) << log.substr(0, log.size() - lost);
    EXPECT_GE(open().current().value(), 3);
  }
}

TEST_F(StoreFile, NothingIsDeletedOnTheWordOfADamagedPage) {
  ASSERT_TRUE(open().commit(1, "the-release").ok() && open().commit(2).ok());
  ASSERT_TRUE(open().backup(folder / "good").ok());
  std::string bytes = contents(path);
  bytes[(bytes.find("the-release") / 4096 * 4096) + 4] = 0;  // The page's count of rows.
  std::ofstream(path, std::ios::binary) << bytes;
  auto db = open();
  for (const absl::Status& each : {db.at("the-release").status(), db.prune({.last = 1}).status(),
                                   db.compact(), db.backup(folder / "good")})
    EXPECT_EQ(each.code(), StatusCode::kDataLoss);
  EXPECT_EQ(db.at(1).value(), 1);
  EXPECT_EQ(store<int>::open(folder / "good")->at("the-release").value(), 1);
}

TEST_F(StoreFile, ABackupHasWhatOnlyTheLogHas) {
  auto db = open();
  ASSERT_TRUE(db.commit(1).ok());
  const slow_reader in_the_way(path);
  ASSERT_TRUE(db.commit(2).ok());
  ASSERT_EQ(std::system(("'" FIRN_COMMAND_PROGRAM "' backup " + path + " " + (folder / "copy") +
                         " >/dev/null")
                            .c_str()),
            0);
  EXPECT_EQ(db.backup(path).code(), StatusCode::kFailedPrecondition);
  EXPECT_THAT(names(), ElementsAre("copy", "db", "db-shm", "db-wal"));
  EXPECT_EQ(store<int>::open(folder / "copy")->commit(3).value(), 3U);
}

TEST_F(StoreFile, VerifyLooksAtEachRecordOnceAlsoIfOneIsDamaged) {
  {
    auto db = store<vector<std::string>>::open(path).value();
    vector<std::string> all;
    for (int i = 0; i < 5000; ++i)
      all = std::move(all).push_back("line " + std::to_string(i) + ".");
    for (std::size_t i = 0; i < 30; ++i)
      ASSERT_TRUE(db.commit(all.set(i < 20 ? 4000 + i : 7, "")).ok());
  }
  const auto steps_and_faults = [&] {
    std::size_t steps = 0;
    const auto faults = detail::saving::store_file::open(path, {}).value()->verify(
        [&](std::size_t, std::size_t) { ++steps; });
    return std::pair(steps, faults.size());
  };
  const std::size_t sound = steps_and_faults().first;
  std::string bytes = contents(path);
  bytes[bytes.find("line 7.")] = 'L';
  std::ofstream(path, std::ios::binary) << bytes;
  EXPECT_EQ(steps_and_faults(), std::pair(sound, std::size_t{20}));
}

TEST_F(StoreFile, APathThatIsTooLongIsCalledSo) {
  const std::string part(200, 'd');
  fs::create_directories(folder / part + "/" + part + "/" + part);
  EXPECT_THAT(
      std::string(
          store<int>::open(folder / part + "/" + part + "/" + part + "/db").status().message()),
      HasSubstr("more than 500 bytes"));
}

TEST_F(StoreFile, SaveClearsWhatAKilledOneLeftAndRefusesADescriptor) {
  ASSERT_TRUE(save(path, 1).ok());
  EXPECT_FALSE(in_child([&] {
    const rlimit none = {0, 0};
    const rlimit little = {1000, 1000};
    return setrlimit(RLIMIT_CORE, &none) == 0 && setrlimit(RLIMIT_FSIZE, &little) == 0 &&
           save(path, std::string(5000, 'x')).ok();
  }));
  EXPECT_EQ(names().size(), 2U);
  ASSERT_TRUE(save(path, 2).ok());
  EXPECT_THAT(names(), ElementsAre("db"));

  std::FILE* unlinked = std::tmpfile();
  EXPECT_EQ(save("/dev/fd/" + std::to_string(fileno(unlinked)), 1).code(),
            StatusCode::kFailedPrecondition);
  std::fclose(unlinked);
}

TEST_F(StoreFile, SaveKeepsAnAccessList) {
  // Version 2; then the owner, user 1001, the group, the mask and the others.
  const std::array<std::uint32_t, 11> list = {2,   0x60001, ~0U, 0x40002, 1001, 0x4,
                                              ~0U, 0x40010, ~0U, 0x20,    ~0U};
  ASSERT_TRUE(save(path, 1).ok());
  if (setxattr(path.c_str(), "system.posix_acl_access", list.data(), sizeof(list), 0) != 0)
    GTEST_SKIP() << "no access lists here";
  ASSERT_TRUE(save(path, 2).ok());
  std::array<std::uint32_t, 11> kept{};
  getxattr(path.c_str(), "system.posix_acl_access", kept.data(), sizeof(kept));
  EXPECT_EQ(kept, list);
}

}  // namespace
}  // namespace firn::test::store_file_test
