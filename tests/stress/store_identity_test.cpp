// A store gives what `decode(encode(x))` gave when `x` was committed, whatever is in memory.

#include <firn/store.h>
#include <gmock/gmock.h>

#include <map>
#include <random>

#include "support/objects.h"
#include "support/scratch_folder.h"

namespace firn::test::store_identity_test {
namespace {

using StoreIdentity = leak_checked;
using shared = std::shared_ptr<const int>;

struct ring {
  ref<ring> next;
  weak<int> watched;
};

/// The targets have few values, so that many are equal and yet apart.
struct world {
  vector<frozen<int>> strong;
  vector<weak<int>> watched;
  vector<shared> pointers;
  map<int, shared> pointed;
  vector<shallow<int>> counters;
  frozen<ring> cycle;
};

/// Every value, and which handles lead to one object.
std::vector<int> outline_of(const world& all) {
  std::vector<int> outline;
  std::map<const int*, int> numbers;
  const auto add = [&](const int* target) {
    outline.push_back(target != nullptr ? numbers.emplace(target, int(numbers.size())).first->second
                                        : -1);
    outline.push_back(target != nullptr ? *target : -1);
  };
  for (const auto& each : all.strong) add(each.get());
  for (const auto& each : all.watched) add(each.lock().get());
  for (const auto& each : all.pointers) add(each.get());
  for (const auto& [key, each] : std::map(all.pointed.begin(), all.pointed.end())) add(each.get());
  for (const auto& each : all.counters) outline.push_back(*each);
  if (all.cycle) add(all.cycle->next->next->watched.lock().get());
  return outline;
}

void edit(world& now, std::mt19937& random) {
  const auto any_of = [&](const auto& all) { return all[random() % all.size()]; };
  const auto small = int(random() % 3);
  switch (now.strong.empty() || now.pointers.empty() || now.counters.empty() ? random() % 3
                                                                             : random() % 10) {
    case 0:
      now.strong = now.strong.push_back(make_frozen<int>(small));
      break;
    case 1:
      now.pointers = now.pointers.push_back(std::make_shared<const int>(small));
      break;
    case 2:
      now.counters = now.counters.push_back(small);
      break;
    case 3:
      now.watched = now.watched.push_back(any_of(now.strong));
      break;
    case 4:
      now.strong = now.strong.erase(random() % now.strong.size());
      break;
    case 5:
      now.strong = now.strong.push_back(any_of(now.strong));
      break;
    case 6:
      ++*now.counters[random() % now.counters.size()];
      break;
    case 7:
      if (const ref<ring> first = make<ring>(nullptr, any_of(now.strong))) {
        first.edit().next = make<ring>(first);
        now.cycle = freeze(first);
      }
      break;
    default:
      for (int i = 0; i < 20; ++i)
        now.pointed = now.pointed.set(int(random() % 200), any_of(now.pointers));
  }
}

TEST_F(StoreIdentity, RandomUseAgreesWithDecode) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const scratch_folder folder;
    std::mt19937 random(seed);
    const auto open = [&](bool read_only) {
      return store<world>::open(folder / "db", {.read_only = read_only}).value();
    };
    std::optional db = open(false);
    const auto reader = open(true);
    std::map<version_number, std::vector<int>> expected;
    std::array<world, 3> kept;
    world now;
    for (int step = 0; step < 60; ++step) {
      for (int i = 0; i < 3; ++i) edit(now, random);
      expected[db->commit(now).value()] = outline_of(decode<world>(encode(now).value()).value());
      const auto& [number, outline] = *std::next(expected.begin(), int(random() % expected.size()));
      ASSERT_EQ(outline_of(reader.current().value()), expected.rbegin()->second)
          << seed << ' ' << step;
      const world loaded = db->at(number).value();
      ASSERT_EQ(outline_of(loaded), outline) << seed << ' ' << step;
      kept[random() % kept.size()] = random() % 2 == 0 ? loaded : world();
      if (random() % 8 == 0) now = loaded;
      if (random() % 20 == 0) db = open(false);
      if (random() % 20 == 0) {
        for (std::size_t dropped = db->prune({.last = 5}).value(); dropped > 0; --dropped)
          expected.erase(expected.begin());
      }
    }
  }
}

struct figure {
  virtual ~figure() = default;
};
struct old_circle : figure {
  std::int64_t radius = 1;
  FIRN_FIELDS(radius);
};
struct new_circle : figure {
  std::int64_t radius = 1;
  std::int64_t colour = 0;
  FIRN_FIELDS(radius, colour);
};

TEST_F(StoreIdentity, AnObjectWhoseClassHasChangedStaysOneObject) {
  using picture = std::pair<vector<frozen<figure>>, frozen<figure>>;
  const scratch_folder folder;
  const auto open = [&] { return store<picture>::open(folder / "db").value(); };
  {
    const detail::class_registration name(
        detail::named_class<true, old_circle>("changing circle", 0));
    const frozen<figure> one = make_frozen<old_circle>();
    ASSERT_TRUE(open().commit({{one}, one}).ok());
  }
  const detail::class_registration name(
      detail::named_class<true, new_circle>("changing circle", 0));
  auto db = open();
  ASSERT_TRUE(db.commit(db.current().value()).ok());
  const picture again = open().current().value();
  EXPECT_EQ(again.first[0], again.second);
}

TEST_F(StoreIdentity, EachOfTwoMapsLoadsFromItsOwnRelativeEveryTime) {
  using both = std::pair<map<int, shared>, std::pair<map<int, int>, map<int, int>>>;
  const scratch_folder folder;
  auto db = store<both>::open(folder / "db").value();
  both now;
  auto& [first, second] = now.second;
  for (int i = 0; i < 5000; ++i) {
    first = std::move(first).set(i, 1);
    second = std::move(second).set(i, 2);
  }
  ASSERT_TRUE(db.commit(now).ok());
  now.second = {first.set(5, 9), second.set(5, 9)};
  ASSERT_TRUE(db.commit(now).ok());
  const std::size_t before = live();
  for (int round = 0; round < 3; ++round) {
    const both old = db.at(1).value();
    EXPECT_LT(live() - before, 10U);
    EXPECT_EQ(old.second.second.at(5), 2);
  }
}

}  // namespace
}  // namespace firn::test::store_identity_test
