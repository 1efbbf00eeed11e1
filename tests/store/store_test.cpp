#include <firn/path.h>
#include <firn/store.h>
#include <gmock/gmock.h>
#include <sqlite3.h>

#include <fstream>

#include "support/data.h"
#include "support/objects.h"
#include "support/saved_types.h"
#include "support/scratch_folder.h"

namespace firn::test::store_test {
namespace {

namespace fs = std::filesystem;
using absl::StatusCode;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class Store : public leak_checked {
 protected:
  template <class T>
  store<T> open(store_options options = {}) {
    return store<T>::open(path, options).value();
  }

  /// The bytes that a commit adds.
  template <class T>
  static std::size_t cost(store<T>& db, const T& value) {
    EXPECT_EQ(db.commit(value).status(), absl::OkStatus());
    return db.log().value().back().bytes;
  }

  void run_sql(const char* sql) const {
    sqlite3* db = nullptr;
    sqlite3_open(path.c_str(), &db);
    EXPECT_EQ(sqlite3_exec(db, sql, nullptr, nullptr, nullptr), SQLITE_OK);
    sqlite3_close(db);
  }

  scratch_folder folder;
  std::string path = folder / "my store?.db";
};

TEST_F(Store, RandomCommitsLoadsPrunesAndReopensAgreeWithAModel) {
  saved::maker random(3, 60);
  std::map<version_number, std::string> expected;  // As bytes, so that the versions can die.
  std::optional db = open<saved::collections>();
  std::vector<saved::collections> held(3);
  saved::collections now;
  for (int step = 0; step < int(scaled(200)) && !HasFailure(); ++step) {
    for (int i = random.below(step == 0 || random.below(10) == 0 ? scaled(600) : 4); i > 0; --i)
      now = random.changed(std::move(now));
    expected[db->commit(now).value()] = encode(now).value();

    const auto& [number, bytes] = *std::next(expected.begin(), random.below(expected.size()));
    const saved::collections loaded = db->at(number).value();
    ASSERT_TRUE(loaded == decode<saved::collections>(bytes).value()) << step;
    const int choice = random.below(12);
    if (choice < 3) held[std::size_t(choice)] = loaded;
    if (choice == 3) now = loaded;
    if (choice == 4) db.reset(), db = open<saved::collections>();
    if (choice == 5) {
      // By another, so that what this one remembers is out of date.
      const std::size_t dropped = open<saved::collections>().prune({.last = 1, .every = 7}).value();
      const version_number last = expected.rbegin()->first;
      EXPECT_EQ(dropped, std::erase_if(expected, [&](auto& each) {
                  return each.first != last && each.first % 7 != 0;
                }));
    }
  }
  EXPECT_TRUE(detail::saving::store_file::open(path, {})
                  .value()
                  ->verify([](std::size_t, std::size_t) {})
                  .empty());
}

TEST_F(Store, TheStoreOfFormatOneStillLoads) {
  fs::copy_file(FIRN_SOURCE_DIR "/tests/formats/1/everything.store", path);
  auto db = open<saved::everything>();
  EXPECT_THAT(db.numbers().value(), ElementsAre(1, 2));
  EXPECT_EQ(saved::difference(saved::random_everything(1), db.at("sample").value()), "");
  EXPECT_EQ(saved::difference(saved::random_everything(2, 2), db.current().value()), "");
  EXPECT_EQ(db.commit(saved::random_everything(3, 2)).value(), 3U);
}

struct large {
  map<std::string, std::string> entries;
  vector<frozen<saved::item>> items;
  sorted_set<int> numbers;
  bool operator==(const large&) const = default;
};

large make_large() {
  large made;
  for (int i = 0; i < int(scaled(40'000)); ++i) {
    made.entries =
        std::move(made.entries).set("key " + std::to_string(i), "a value of some length");
    made.items = std::move(made.items).push_back(make_frozen<saved::item>("equal", i % 100));
    made.numbers = std::move(made.numbers).insert(i * 7919 % 100'003);
  }
  return made;
}

TEST_F(Store, ACommitWritesOnlyWhatTheFileLacksAlsoAfterAReopen) {
  auto next = [turn = 0](large& all) mutable {
    all.entries = std::move(all.entries).set("key 7", std::to_string(++turn));
    all.items = std::move(all.items).set(100, make_frozen<saved::item>("new", turn));
    all.numbers = std::move(all.numbers).insert(-turn);
  };
  large all = make_large();
  std::optional db = open<large>();
  EXPECT_GT(cost(*db, all), scaled(1'000'000));
  EXPECT_LT(cost(*db, all), 1U);
  next(all);
  EXPECT_LT(cost(*db, all), 3000U);

  db = open<large>();
  all.items = all.items.take(1000);
  next(all);
  EXPECT_LT(cost(*db, all), 30'000U);

  db = open<large>();
  all = db->at(1).value();
  next(all);
  EXPECT_LT(cost(*db, all), 3000U);
}

TEST_F(Store, KeepsNothingAliveAndSharesWithWhatIs) {
  std::optional db = open<large>();
  {
    const large first = make_large();
    ASSERT_TRUE(db->commit(first).ok());
    ASSERT_TRUE(db->commit(large{first.entries.erase("key 1"), first.items.drop(1),
                                 first.numbers.insert(-1)})
                    .ok());
  }
  EXPECT_EQ(live(), 0U);

  db = open<large>({.read_only = true});
  const large first = db->at(1).value();
  const std::size_t one_version = live();
  const large second = db->at(2).value();
  EXPECT_LT(live() - one_version, 20U);
  EXPECT_TRUE(second.items[0] == first.items[1] && second.items[0] != first.items[101]);
  EXPECT_EQ(second.entries, first.entries.erase("key 1"));
}

TEST_F(Store, AnAddressThatIsUsedAgainOrWrittenInPlaceIsNoticed) {
  using state = std::pair<box<int>, vector<int>>;
  {
    auto db = open<state>();
    state now = {0, {0}};
    for (int i = 1; i <= 20; ++i) {
      now.first =
          i % 2 == 0 ? set_in(std::move(now.first), i) : (now.first = box<int>(), box<int>(i));
      now.second = std::move(now.second).set(0, i);
      ASSERT_TRUE(db.commit(now).ok());
    }
  }
  const auto db = open<state>();
  for (int i = 1; i <= 20; ++i) EXPECT_EQ(db.at(version_number(i)).value(), state(i, {i}));
}

TEST_F(Store, ACycleIsWrittenOnceAndLoadsWhole) {
  const frozen<saved::shape> scene = saved::maker(5, 50).scene();
  {
    auto db = open<std::pair<int, frozen<saved::shape>>>();
    ASSERT_TRUE(db.commit({1, scene}).ok());
    EXPECT_LT(cost(db, {2, scene}), 20U);
  }
  auto db = open<std::pair<int, frozen<saved::shape>>>();
  const frozen<saved::shape> loaded = db.at(1).value().second;
  EXPECT_EQ(saved::outline_of(loaded), saved::outline_of(scene));
  EXPECT_EQ(db.at(2).value().second, loaded);
  EXPECT_LT(cost(db, {3, loaded}), 20U);
}

TEST_F(Store, TagsPruningAndCompaction) {
  auto db = open<std::string>();
  EXPECT_EQ(db.current().status().code(), StatusCode::kNotFound);
  for (char i = 1; i <= 10; ++i)
    ASSERT_TRUE(db.commit(std::string(50'000, i), i == 2 ? "release" : "latest").ok());
  EXPECT_TRUE(db.tag(3, "").ok() && db.untag("").ok());
  EXPECT_EQ(db.tag(11, "x").code(), StatusCode::kNotFound);
  EXPECT_EQ(db.prune({.every = 4, .undo_steps = 1}).value(), 5U);
  EXPECT_THAT(db.numbers().value(), ElementsAre(2, 4, 8, 9, 10));
  EXPECT_EQ(db.at("release").value(), std::string(50'000, 2));
  EXPECT_EQ(db.at(3).status(), absl::NotFoundError(path + ": has no version 3"));
  EXPECT_EQ(db.prune({.tagged = false}).value(), 4U);
  EXPECT_EQ(db.number_of("release").status().code(), StatusCode::kNotFound);
  ASSERT_TRUE(db.compact().ok());
  EXPECT_LT(fs::file_size(path) + fs::file_size(path + "-wal"), 100'000U);
  EXPECT_EQ(db.commit("next").value(), 11U);
}

struct wider_item {
  std::int64_t count = 0;
  std::string note = "none";
};

TEST_F(Store, VersionsOfOlderTypesLoadBesideNewerOnes) {
  ASSERT_TRUE(open<vector<saved::item>>().commit({{"a", 1}}).ok());
  auto db = open<vector<wider_item>>();
  const vector<wider_item> loaded = db.current().value();
  ASSERT_TRUE(db.commit(loaded).ok());
  EXPECT_EQ(open<vector<wider_item>>().at(2).value()[0].count, 1);
  const auto old = open<vector<saved::item>>();
  EXPECT_EQ(old.at(1).value()[0].id, "a");
  EXPECT_THAT(std::string(old.at(2).status().message()),
              HasSubstr("version 2: the field count is int64 in the file"));
}

TEST_F(Store, DamageToOneVersionIsNamedAndSparesTheOthers) {
  {
    auto db = open<std::string>();
    for (const char* text : {"the first", "the second", "the third"})
      ASSERT_TRUE(db.commit(text).ok());
  }
  std::string bytes = contents(path);
  bytes[bytes.find("the second")] = 'T';
  std::ofstream(path, std::ios::binary) << bytes;
  auto db = open<std::string>();
  EXPECT_EQ(db.at(2).status(),
            absl::DataLossError(path + ": version 2: is damaged: a checksum does not match"));
  EXPECT_TRUE(db.at(1).value() == "the first" && db.at(3).value() == "the third");
  EXPECT_EQ(db.prune({.last = 2}).status().code(), StatusCode::kDataLoss);
  EXPECT_EQ(db.at(db.commit("the second").value()).value(), "the second");
  EXPECT_EQ(db.prune({.last = 2}).value(), 2U);
}

TEST_F(Store, EveryChangedByteAndCutGivesAnErrorOrTheRightValue) {
  const std::vector<vector<std::string>> versions = {{"a", "b"}, {"a", "c"}};
  for (const auto& each : versions)
    ASSERT_TRUE(open<vector<std::string>>().commit(each, "tag").ok());
  const std::string bytes = contents(path);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (bytes[i] == 0 && i % 4096 > 128 && i % 256 != 0) continue;  // Most of each page is unused.
    for (const bool is_cut : {false, true}) {
      std::string changed = is_cut ? bytes.substr(0, i) : bytes;
      if (!is_cut) changed[i] = char(changed[i] ^ (1 << (i % 8)));
      std::ofstream(path, std::ios::binary) << changed;
      const auto db = store<vector<std::string>>::open(path, {.read_only = true});
      if (!db.ok()) continue;
      ASSERT_EQ(db->at(1).value_or(versions[0]), versions[0]) << i;
      ASSERT_EQ(db->current().value_or(versions[1]), versions[1]) << i;
      ASSERT_EQ(db->at("tag").value_or(versions[1]), versions[1]) << i;
    }
  }
}

TEST_F(Store, OtherFilesAreRefusedAndLeftAlone) {
  const auto error = [&](store_options options = {}) {
    const std::string before = contents(path);
    const absl::Status status = store<int>::open(path, options).status();
    EXPECT_EQ(contents(path), before);
    return std::string(status.message());
  };
  EXPECT_THAT(error({.read_only = true}), HasSubstr("No such file"));
  ASSERT_TRUE(save(path, 1).ok());
  EXPECT_THAT(error(), HasSubstr("is not a store. If firn::save wrote it"));
  fs::remove(path);
  run_sql("CREATE TABLE other (x)");
  EXPECT_THAT(error(), HasSubstr("is a SQLite database, but not a store"));
  fs::remove(path);
  EXPECT_TRUE(open<int>().commit(1).ok());
  EXPECT_EQ(open<int>({.read_only = true}).commit(2).status().code(),
            StatusCode::kPermissionDenied);
  run_sql("PRAGMA user_version = 2");
  EXPECT_THAT(error(), HasSubstr("from a newer Firn"));
}

}  // namespace
}  // namespace firn::test::store_test
