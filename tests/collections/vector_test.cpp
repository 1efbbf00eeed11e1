#include <absl/container/flat_hash_set.h>
#include <firn/vector.h>
#include <gmock/gmock.h>

#include <list>
#include <random>
#include <sstream>
#include <string>
#include <unordered_set>

#include "support/objects.h"
#include "support/vector_program.h"

namespace firn::test::vector_test {
namespace {

using ::testing::ElementsAre;
using Vector = leak_checked;

static_assert(std::ranges::random_access_range<vector<int>>);
static_assert(std::ranges::random_access_range<vector_builder<int>>);
static_assert(std::sortable<vector_builder<int>::iterator>);
static_assert(std::is_nothrow_move_constructible_v<vector<std::string>>);
constinit const vector<int> nothing;

template <class T = int>
vector<T> count_to(int size) {
  return vector<T>(std::views::iota(0, size));
}

TEST_F(Vector, IsBuiltFromAnyRange) {
  const std::list<const char*> words = {"a", "b"};
  EXPECT_THAT(vector<std::string>(words), ElementsAre("a", "b"));
  EXPECT_THAT(vector(words.begin(), words.end()), ::testing::SizeIs(2));
  EXPECT_THAT(vector<int>(3, 7), ElementsAre(7, 7, 7));
  std::istringstream text("1 2 3");
  EXPECT_THAT(vector(std::views::istream<int>(text)), ElementsAre(1, 2, 3));
  EXPECT_THAT((vector<std::string>{"ab"}.insert(0, "cd")), ElementsAre("cd", "ab"));
}

TEST_F(Vector, EmptyOnesAllocateNothingAndSmallOnesOnce) {
  EXPECT_TRUE(nothing.empty() && vector<int>(std::vector<int>()).empty());
  const vector<int> emptied = vector<int>{1}.pop_back();
  EXPECT_EQ(live(), 0U);
  const std::size_t before = stats().live_bytes;
  const vector<long> small = {1, 2, 3};
  EXPECT_EQ(live(), 1U);
  EXPECT_LE(stats().live_bytes - before, sizeof(detail::header) + 32);
}

TEST_F(Vector, BadPositionsThrow) {
  const vector<int> v = {1, 2, 3};
  const std::function<void()> misuses[] = {[&] { (void)v.at(3); },
                                           [&] { (void)v.set(3, 0); },
                                           [&] { (void)v.insert(4, 0); },
                                           [&] { (void)v.insert(4, v); },
                                           [&] { (void)v.erase(3); },
                                           [&] { (void)v.erase(2, 1); },
                                           [&] { (void)v.slice(1, 4); },
                                           [&] { (void)v.update(3, std::negate()); },
                                           [] { (void)nothing.front(); },
                                           [] { (void)nothing.back(); },
                                           [] { (void)nothing.pop_back(); },
                                           [] { (void)nothing.pop_front(); },
                                           [] { nothing.thaw().pop_back(); },
                                           [] { (void)nothing.thaw().at(0); }};
  for (const auto& misuse : misuses) EXPECT_THROW(misuse(), std::out_of_range);
  EXPECT_EQ(v.take(9), v);
  EXPECT_TRUE(v.drop(9).empty());
}

TEST_F(Vector, DoublingEndsAtMaxSize) {
  vector<int> v = count_to(1000);
  while (v.size() <= v.max_size() / 2) v = v + v;
  EXPECT_EQ(v[v.size() - 1234], 766);
  EXPECT_THROW((void)(v + v), std::length_error);
  EXPECT_THROW(vector<int>(v.max_size() + 1, 0), std::length_error);
}

TEST_F(Vector, AnRvalueThatOwnsItsNodesIsUpdatedInPlace) {
  vector<int> v = count_to(10'000);
  const int* element = &v[5000];
  v = std::move(v).set(5000, -1);
  EXPECT_EQ(&v[5000], element);
  const vector<int> kept = v;
  v = std::move(v).set(5000, -2);
  EXPECT_EQ(kept[5000], -1);

  v = std::move(v).erase(5001);
  element = &v[5000];
  v = std::move(v).erase(5001).insert(5001, 0).push_back(1).pop_back();
  EXPECT_EQ(&v[5000], element);
}

TEST_F(Vector, EverySizeAroundEachChangeOfHeight) {
  vector<tiny> grown;
  std::vector<int> expected;
  for (int size = 0; size < 300; ++size) {
    ASSERT_TRUE(matches(grown, expected) && grown == count_to<tiny>(size)) << size;
    for (std::size_t cut = 0; cut <= expected.size(); cut += 1 + (expected.size() / 40)) {
      ASSERT_TRUE(matches(grown.take(cut) + grown.drop(cut), expected)) << size << ' ' << cut;
    }
    grown = grown.push_back(size);
    expected.push_back(size);
  }
  for (; !expected.empty(); expected.pop_back(), grown = grown.pop_back()) {
    ASSERT_TRUE(matches(grown, expected));
  }
}

TEST_F(Vector, StaysBalancedUnderConcatenationInTheMiddle) {
  vector<int> v;
  for (int i = 0; i < 40'000; ++i) v = v.take(v.size() / 2).push_back(i) + v.drop(v.size() / 2);
  EXPECT_TRUE(is_sound(v));
  EXPECT_LE(detail::access::engine_of(v).trees().body.height(), 3U);
}

using change = std::pair<index_range, index_range>;

template <class T>
std::vector<change> changes(const vector<T>& a, const vector<T>& b) {
  std::vector<change> all;
  diff(a, b, [&](index_range x, index_range y) { all.emplace_back(x, y); });
  return all;
}

TEST_F(Vector, DiffReportsExactlyEachSingleChange) {
  const vector<tiny> v = count_to<tiny>(150);
  for (std::size_t i = 0; i < v.size(); ++i) {
    ASSERT_NE(v, v.set(i, -1));
    ASSERT_THAT(changes(v, v.set(i, -1)), ElementsAre(change({i, i + 1}, {i, i + 1})));
    ASSERT_THAT(changes(v, v.insert(i, -1)), ElementsAre(change({i, i}, {i, i + 1})));
    ASSERT_THAT(changes(v, v.erase(i)), ElementsAre(change({i, i + 1}, {i, i})));
    ASSERT_THAT(changes(v, v.set(i, v[i])), ElementsAre());
  }
}

struct compared {
  static inline int comparisons = 0;
  int value;
  bool operator==(const compared& other) const { return ++comparisons, value == other.value; }
};

TEST_F(Vector, DiffAndEqualitySkipWhatIsShared) {
  const vector<compared> v(std::views::iota(0, 500'000) |
                           std::views::transform([](int i) { return compared{i}; }));
  const vector<compared> edited = v.erase(400'000, 400'010).insert(1000, compared{-1});
  EXPECT_THAT(changes(v, edited), ElementsAre(change({1000, 1000}, {1000, 1001}),
                                              change({400'000, 400'010}, {400'001, 400'001})));
  EXPECT_TRUE(v == v.set(250'000, v[250'000]));
  EXPECT_LT(compared::comparisons, 1000);
  EXPECT_TRUE(identical(v, vector(v)));
  EXPECT_FALSE(identical(v, v.set(0, v[0])));
}

TEST_F(Vector, ASharedPartThatHasMovedIsCompared) {
  const vector<tiny> v = count_to<tiny>(200);
  EXPECT_NE(v.push_back(0), v.push_front(0));
  const vector<tiny> same(200, 1);
  EXPECT_EQ(same.push_back(1), same.push_front(1));
}

TEST_F(Vector, AlgorithmsByChunks) {
  const vector<int> v = count_to(1000).erase(300);
  EXPECT_EQ(v.fold(0), (999 * 500) - 300);
  EXPECT_EQ(v.find(700) - v.begin(), 699);
  EXPECT_EQ(v.find(300), v.end());
  std::vector<int> copy;
  v.copy_to(std::back_inserter(copy));
  EXPECT_TRUE(matches(v, copy) && std::equal(v.rbegin(), v.rend(), copy.rbegin()));
  std::size_t seen = 0;
  v.for_each_chunk(10, 990, [&](std::span<const int> part) { seen += part.size(); });
  EXPECT_EQ(seen, 980U);
  EXPECT_FALSE(v.for_each_chunk([](std::span<const int>) { return false; }));
}

TEST_F(Vector, ComparesHashesAndPrintsByValue) {
  const vector<int> a = count_to(500);
  const vector<int> b = a.drop(1).push_front(0);
  EXPECT_EQ((std::unordered_set<vector<int>>{a, b, a.pop_back()}.size()), 2U);
  EXPECT_EQ((absl::flat_hash_set<vector<int>>{a, b}.size()), 1U);
  EXPECT_TRUE(a.pop_back() < b && b < a.drop(1));
  EXPECT_EQ((std::ostringstream() << a.take(3) << nothing).str(), "[0, 1, 2][]");
}

struct alignas(256) aligned {
  int value;
};
struct huge {
  std::array<int, 1500> values;
};

TEST_F(Vector, AwkwardElements) {
  vector<aligned> a;
  vector<huge> h;
  for (int i = 0; i < 100; ++i) {
    a = a.insert(a.size() / 2, aligned{i});
    h = h.push_front(huge{{i}});
  }
  for (const aligned& each : a) EXPECT_EQ(reinterpret_cast<std::uintptr_t>(&each) % 256, 0U);
  EXPECT_EQ(h.erase(3, 50)[3].values[0], 49);
}

TEST_F(Vector, ABuilderSortsWithoutTouchingItsSnapshots) {
  vector_builder<tiny> b(std::views::iota(0, 500) | std::views::reverse);
  const vector<tiny> snapshot = b.freeze();
  std::ranges::sort(b, std::less<int>());
  EXPECT_EQ(b.freeze(), count_to<tiny>(500));
  EXPECT_TRUE(std::ranges::equal(snapshot | std::views::reverse, b));
  EXPECT_TRUE(identical(b.freeze(), b.freeze()));
}

struct folder {
  vector<folder> children;
  vector_builder<folder> drafts;
};

TEST_F(Vector, MayBeAssignedFromOrAppendedToItsOwnElement) {
  for (std::size_t size = 1; size < 40; ++size) {
    vector<folder> level(size, folder{vector<folder>(size, {}), {}});
    level = level[0].children;
    ASSERT_TRUE(level.size() == size && level.back().children.empty());

    folder self;
    for (std::size_t i = 0; i < size; ++i) self.drafts.push_back(self);
    self.drafts = std::move(self.drafts.back().drafts);
    ASSERT_EQ(self.drafts.size(), size - 1);
  }
}

TEST_F(Vector, BracesInsertAList) {
  EXPECT_THAT(vector<std::string>().insert(0, {"a", "b"}), ElementsAre("a", "b"));
  static_assert(!std::constructible_from<vector<std::vector<int>>, std::vector<int>>);
}

TEST_F(Vector, WideBranchesMergeWhileOldVersionsLive) {
  vector<int> current = count_to(16'000);
  std::vector<int> expected(current.begin(), current.end());
  std::vector<std::pair<vector<int>, std::vector<int>>> kept;
  for (std::mt19937 random(1); expected.size() > 100;) {
    const std::size_t index = random() % expected.size();
    current = current.erase(index);
    expected.erase(expected.begin() + long(index));
    if (random() % 200 == 0) kept.emplace_back(current, expected);
  }
  for (; !kept.empty(); kept.erase(kept.begin() + (std::ssize(kept) / 2))) {
    for (const auto& [version, copy] : kept) ASSERT_TRUE(std::ranges::equal(version, copy));
  }
}

TEST_F(Vector, ABuilderErasesByPredicate) {
  const vector<int> all = count_to(1000);
  vector_builder<int> b = all.thaw();
  EXPECT_EQ(erase_if(b, [](int n) { return n < 0; }), 0U);
  EXPECT_TRUE(identical(b.freeze(), all));
  EXPECT_EQ(erase_if(b, [](int n) { return n > 300 && n != 700; }), 698U);
  EXPECT_EQ(b.freeze(), all.take(301).push_back(700));
  EXPECT_EQ(b.erase_if([](int /*n*/) { return true; }), 302U);
}

TEST_F(Vector, ABuilderMayBeGivenItsOwnElements) {
  vector_builder<std::string> b = {std::string(40, 'x')};
  for (int i = 0; i < 40; ++i) b.push_back(b.back());
  b.append(b);
  b.insert(b.begin() + 1, b.begin(), b.end());
  b.resize(200, b[0]);
  EXPECT_EQ(std::ranges::count(b, std::string(40, 'x')), 200);
}

}  // namespace
}  // namespace firn::test::vector_test
