#include <firn/changes.h>
#include <gmock/gmock.h>

#include <list>
#include <queue>
#include <random>
#include <unordered_set>

#include "support/document.h"
#include "support/objects.h"
#include "support/small_stack.h"

namespace firn::test::changes_test {
namespace {

using namespace app;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Changes = leak_checked;

TEST_F(Changes, GivesThePathAndAllThatIsOnIt) {
  const document a = sample(5, 3);
  document b = set_in(a, &document::layers, 3, &layer::items, "k1", &item::x, 7);
  b.layers = b.layers.push_front({});
  std::vector<std::string> seen;
  changes(a, b, [&](const change& c) {
    seen.push_back(c.path());
    if (c.kind() == change_kind::added) {
      EXPECT_TRUE(c.before<layer>() == nullptr && c.after<layer>() == &b.layers[0]);
      return;
    }
    EXPECT_TRUE(*c.before<int>() == 1 && *c.after<int>() == 7 && c.after<item>()->x == 7);
    EXPECT_TRUE(c.before<layer>() == &a.layers[3] && c.after<double>() == nullptr);
    EXPECT_TRUE(*c.key<std::string>() == "k1" && c.index() == 4U);
  });
  EXPECT_THAT(seen, ElementsAre("/layers/0", "/layers/4/items/k1/x"));
  EXPECT_THAT(listed(b, a), ElementsAre("removed /layers/0", "changed /layers/3/items/k1/x"));
  EXPECT_THAT(listed(a, sample(5, 3)), IsEmpty());

  int calls = 0;
  changes(a, b, [&](const change& /*c*/) { return ++calls, false; });
  EXPECT_EQ(calls, 1);
}

TEST_F(Changes, CostsInProportionToTheDifference) {
  const auto cost = [](int size, int edits) {
    vector<probe> a(std::views::iota(0, size));
    map_builder<int, probe> keyed;
    for (int i = 0; i < size; ++i) keyed[i] = i;
    const std::pair before(a, keyed.freeze());
    for (int i = 0; i < edits; ++i) {
      const int at = size / edits * i;
      a = i % 2 == 0 ? a.insert(std::size_t(at), -1) : a.set(std::size_t(at), -1);
      keyed[at] = -1;
    }
    probe::comparisons = 0;
    EXPECT_EQ(listed(before, {a, keyed.freeze()}).size(), std::size_t(2 * edits));
    return probe::comparisons;
  };
  EXPECT_LE(cost(2'000, 1), 150);
  EXPECT_LE(cost(100'000, 1), 150);
  EXPECT_LE(cost(100'000, 50), 50 * 150);
}

std::size_t edit_distance(const std::vector<int>& a, const std::vector<int>& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0U);
  for (const int x : a) {
    std::size_t corner = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
      corner =
          std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, corner + (x != b[j - 1])}));
  }
  return row.back();
}

TEST_F(Changes, OfASequenceAreTheFewestThatRebuildIt) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::vector<int> a(random() % (round % 50 == 0 ? 300 : 20));
    std::vector<int> b(random() % (round % 50 == 0 ? 300 : 20));
    for (auto* side : {&a, &b}) std::ranges::generate(*side, [&] { return int(random() % 3); });
    std::vector<int> rebuilt = a;
    std::ptrdiff_t shift = 0;
    std::size_t count = 0;
    changes(a, b, [&](const change& c) {
      const auto at = rebuilt.begin() + std::ptrdiff_t(*c.index());
      if (c.kind() == change_kind::changed) *at = *c.after<int>();
      if (c.kind() == change_kind::added) rebuilt.insert(at, *c.after<int>()), ++shift;
      if (c.kind() == change_kind::removed) rebuilt.erase(at + shift--);
      ++count;
    });
    ASSERT_EQ(rebuilt, b);
    ASSERT_TRUE(count == edit_distance(a, b) || edit_distance(a, b) > 64);
  }
}

struct knot {
  int id = 0;
  std::vector<ref<knot>> out{};
};

TEST_F(Changes, EndsOnCyclesAndOnMuchSharing) {
  const auto ring = [](int size, int marked) {
    const ref<knot> first = make<knot>();
    ref<knot> last = first;
    for (int i = 1; i < size; ++i)
      last = last.edit().out.emplace_back(make<knot>(int{i == marked}));
    last.edit().out = {first, first};
    return freeze(first);
  };
  EXPECT_THAT(listed(ring(4, 0), ring(4, 0)), IsEmpty());
  EXPECT_THAT(listed(ring(4, 0), ring(4, 2)), ElementsAre("changed /out/0/out/0/id"));

  const auto ladder = [](int bottom) {
    ref<knot> top = make<knot>(bottom);
    for (int i = 0; i < 100; ++i) top = make<knot>(0, std::vector{top, top});
    return freeze(top);
  };
  EXPECT_THAT(listed(ladder(0), ladder(0)), IsEmpty());
  EXPECT_EQ(listed(ladder(0), ladder(1)).size(), 101U);

  const auto looped = [](int number) {
    return *link_refs(value::object{{"self", value::object{{"$ref", "#"}}}, {"n", number}});
  };
  EXPECT_THAT(listed(looped(1), looped(1)), IsEmpty());
  EXPECT_THAT(listed(looped(1), looped(2)), ElementsAre("changed /n", "changed /self/n"));
}

TEST_F(Changes, LinesUpManyEditsAndCopiedObjects) {
  const vector<int> plain(std::views::iota(0, 10'000));
  vector<int> spread = plain;
  for (std::size_t i = 0; i < 200; ++i) spread = spread.insert(i * 50, -1);
  EXPECT_EQ(listed(plain, spread).size(), 200U);

  const ref<knot> parent = make<knot>();
  for (int i = 1; i < 6; ++i) parent.edit().out.push_back(make<knot>(i, std::vector{parent}));
  const frozen<knot> family = freeze(parent);
  EXPECT_THAT(listed(family, erase_in(family, &knot::out, 0)), ElementsAre("removed /out/0"));
}

TEST_F(Changes, SeesPastAPlainBaseAndNeedsNoEquality) {
  struct base {
    int a = 0;
    FIRN_FIELDS(a);
  };
  struct derived : base {
    int b = 0;
    FIRN_FIELDS(static_cast<const base&>(*this), b);
  };
  EXPECT_THAT(listed<frozen<base>>(make_frozen<derived>(), make_frozen<derived>(base(), 7)),
              ElementsAre("changed "));

  struct point {
    int x;
  };
  struct bare {
    map<int, point> points;
    std::optional<point> origin;
    std::queue<point> pending;
  };
  const vector<bare> a = {{{{1, {2}}}, {}, {}}};
  EXPECT_THAT(listed(a, set_in(a, 0, &bare::points, 1, &point::x, 3)),
              ElementsAre("changed /0/points/1/x"));
}

struct chain {
  int id = 0;
  std::optional<box<chain>> next{};
};

TEST_F(Changes, DoesNotRecurse) {
  on_small_stack([] {
    std::pair<chain, chain> both = {{1}, {2}};
    for (std::size_t i = 0; i < scaled(100'000); ++i) both = {{0, both.first}, {0, both.second}};
    std::size_t length = 0;
    changes(both.first, both.second, [&](const change& c) { length += c.path().size(); });
    EXPECT_EQ(length, (scaled(100'000) * 5) + 3);
    EXPECT_FALSE(identical(set_in(vector{both.first}, 0, both.second), vector{both.first}));
  });
}

class listed_whole {
 public:
  listed_whole(const char* name, int size, int hidden)
      : name_(name), size_(size), hidden_(hidden) {}
  bool operator==(const listed_whole&) const = default;

 private:
  std::string name_;
  int size_;
  int hidden_;  // Where padding could be.
  FIRN_FIELDS(name_, this->size_);
};

class listed_in_part {
 public:
  explicit listed_in_part(const char* note) : note_(note) {}
  bool operator==(const listed_in_part&) const = default;

 private:
  std::string note_;
  ref<int> link_;
  FIRN_FIELDS(link_);
};

TEST_F(Changes, OpensAClassOnlyIfItListsAllItsData) {
  EXPECT_THAT(listed<listed_whole>({"a", 1, 0}, {"b", 2, 0}),
              ElementsAre("changed /name", "changed /size"));
  EXPECT_THAT(listed<listed_whole>({"a", 1, 0}, {"a", 1, 1}), ElementsAre("changed "));
  EXPECT_THAT(listed(listed_in_part("a"), listed_in_part("b")), ElementsAre("changed "));
  EXPECT_THAT(listed(listed_in_part("a"), listed_in_part("a")), IsEmpty());
}

enum class colour { red, green };

struct assorted {
  std::variant<int, box<item>> either;
  frozen<std::string> name;
  std::list<double> reals;
  std::unordered_set<colour> colours;
  std::tuple<int, bool> both;
  sorted_set<std::string> tags;
};

TEST_F(Changes, KnowsVariantsHandlesAndStandardContainers) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const assorted a{1, make_frozen<std::string>("n"), {nan, 1}, {colour::red}, {}, {"a/b"}};
  const assorted b{item{2}, make_frozen<std::string>("n"), {nan, 0, 1}, {colour::green}, {0, true},
                   {}};
  EXPECT_THAT(listed(a, b),
              ElementsAre("changed /either", "added /reals/1", "removed /colours/0",
                          "added /colours/1", "changed /both/1", "removed /tags/a~1b"));
  changes(a, b, [](const change& c) {
    EXPECT_TRUE(*c.before<int>() == 1 && c.after<item>()->x == 2 && c.before<item>() == nullptr);
    return false;
  });
}

}  // namespace
}  // namespace firn::test::changes_test
