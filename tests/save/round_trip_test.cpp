#include <firn/save.h>
#include <gmock/gmock.h>

#include "support/data.h"
#include "support/elements.h"
#include "support/objects.h"
#include "support/saved_types.h"
#include "support/small_stack.h"

template <>
struct firn::save_converter<firn::test::tiny> {
  static int to(test::tiny number) { return number; }
  static test::tiny from(int number) { return number; }
};

namespace firn::test::round_trip_test {
namespace {

using RoundTrip = leak_checked;

template <class To, class From>
To reloaded(const From& value) {
  return decode<To>(encode(value).value()).value();
}

TEST_F(RoundTrip, SeededValuesOfEveryType) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const saved::everything before =
        saved::random_everything(seed, 1U << (seed % (scaled(10) == 10 ? 10 : 7)));
    const auto bytes = encode(before);
    ASSERT_TRUE(bytes.ok()) << bytes.status();
    const auto after = decode<saved::everything>(*bytes);
    ASSERT_TRUE(after.ok()) << seed << ": " << after.status();
    ASSERT_EQ(saved::difference(before, *after), "") << seed;
  }
}

TEST_F(RoundTrip, TheFileOfFormatOneStillLoads) {
  const auto loaded = load<saved::everything>(FIRN_SOURCE_DIR "/tests/formats/1/everything.firn");
  ASSERT_TRUE(loaded.ok()) << loaded.status();
  EXPECT_EQ(saved::difference(saved::random_everything(1), *loaded), "");
}

TEST_F(RoundTrip, AnObjectIsLoadedOnceHoweverItIsHeld) {
  const auto a = make_frozen<std::string>("same");
  const auto b = make_frozen<std::string>("same");
  const vector<frozen<std::string>> first = {a, b, make_frozen<std::string>("once"), a};
  const auto [x, y] = reloaded<std::pair<vector<ref<std::string>>, vector<frozen<std::string>>>>(
      std::pair(first, first.set(1, nullptr)));
  EXPECT_TRUE(x[0] == x[3] && x[0] != x[1] && *x[0] == *x[1]);
  EXPECT_TRUE(y[0] == x[0] && y[2] == x[2] && y[1] == nullptr);
}

struct cell {
  int number = 0;
  ref<cell> next;
};

TEST_F(RoundTrip, ALongChainAndALongRingNeedNoStack) {
  on_small_stack([] {
    for (const bool is_ring : {false, true}) {
      const int length = int(scaled(scaled(is_ring ? 1'000'000 : 10'000'000)));
      const ref<cell> last = make<cell>(0);
      ref<cell> first = last;
      for (int i = 1; i < length; ++i) first = make<cell>(i, std::move(first));
      if (is_ring) last.edit().next = first;
      const auto copy = reloaded<frozen<cell>>(freeze(first));
      EXPECT_EQ(int(component_size(copy)), is_ring ? length : 1);
      int count = 1;
      for (const cell* at = copy.get(); at->number != 0; at = at->next.get())
        count += int(at->next->number == at->number - 1);
      EXPECT_EQ(count, length);
    }
  });
}

struct other_hash {
  std::size_t operator()(int key) const { return std::size_t(key) * 31; }
};

/// Saves 200 versions, each of which `change` makes from a random earlier one. Loads them as `To`.
template <class To, class From>
void expect_sharing(auto make_first, auto change, auto is_equal) {
  const auto used = [] { return stats().live_bytes; };
  const std::size_t start = used();
  std::mt19937 random(1);
  std::vector<From> versions = {make_first()};
  for (int i = 0; i < 200; ++i)
    versions.push_back(change(
        versions[versions.size() - 1 - (random() % std::min<std::size_t>(versions.size(), 9))],
        int(random() % 20'000)));
  const std::size_t original = used() - start;
  const std::string bytes = encode(versions).value();
  const auto loaded = decode<std::vector<To>>(bytes).value();
  EXPECT_LE(bytes.size(), original);
  if constexpr (std::same_as<From, To>) {
    EXPECT_LE(used() - start - original, 2 * original);
  } else {
    EXPECT_LE(used() - start - original,
              10 * original);  // Unshared, it would be 100 times and more.
  }
  for (std::size_t i = 0; i < versions.size(); i += 20)
    EXPECT_TRUE(is_sound(loaded[i]) && is_equal(versions[i], loaded[i])) << i;
}

template <class To, class From>
void expect_maps_share() {
  const auto entry = [](int i) { return std::pair(i, i); };
  expect_sharing<To, From>(
      [&] { return From(std::views::iota(0, 20'000) | std::views::transform(entry)); },
      [](const From& all, int key) { return key % 2 == 0 ? all.set(key, -1) : all.erase(key); },
      [](const From& a, const To& b) {
        return a.size() == b.size() && std::ranges::all_of(a, [&](auto& each) {
                 return int(b.at(each.first)) == int(each.second);
               });
      });
}

TEST_F(RoundTrip, VersionsShareAgainUnderAnyHasherOrderAndSizeOfNode) {
  expect_maps_share<map<int, int>, map<int, int>>();
  expect_maps_share<map<int, tiny, other_hash>, map<int, int>>();
  expect_maps_share<sorted_map<int, int>, sorted_map<int, int>>();
  expect_maps_share<sorted_map<int, tiny>, sorted_map<int, int>>();
  expect_maps_share<map<int, int>, sorted_map<int, int>>();
  expect_maps_share<sorted_map<int, int>, map<int, int>>();

  const auto edit = [](const auto& all, int at) {
    return at % 2 == 0 ? all.insert(std::size_t(at), -1) : all.set(std::size_t(at), -1);
  };
  const auto same_numbers = [](const auto& a, const auto& b) {
    return std::ranges::equal(a, b, std::equal_to<int>());
  };
  const auto numbers = std::views::iota(0, 20'000);
  expect_sharing<vector<int>, vector<int>>([&] { return vector<int>(numbers); }, edit,
                                           same_numbers);
  expect_sharing<vector<tiny>, vector<int>>([&] { return vector<int>(numbers); }, edit,
                                            same_numbers);
  expect_sharing<vector<int>, vector<tiny>>([&] { return vector<tiny>(numbers); }, edit,
                                            same_numbers);

  const auto chain = [&] {
    return digraph<int>(numbers | std::views::transform([](int i) { return std::pair(i, i / 3); }));
  };
  expect_sharing<digraph<int>, digraph<int>>(
      chain,
      [](const digraph<int>& g, int key) {
        return key % 2 == 0 ? g.add_edge(key, key + 9) : g.remove_node(key);
      },
      std::equal_to<>());
}

TEST_F(RoundTrip, VersionsOfALeafShareTheirStrings) {
  if (!detail::knows_standard_library) GTEST_SKIP() << "this library's strings are copied";
  const vector<std::string> first(100, std::string(1000, 'x'));
  const auto [a, b] = reloaded<std::array<vector<std::string>, 2>>(
      std::array{first.take(9), first.take(9).set(3, "y").push_back("z")});
  EXPECT_EQ(a[5].data(), b[5].data());
  EXPECT_TRUE(a == first.take(9) && b[3] == "y" && b.back() == "z");
}

TEST_F(RoundTrip, AFamilyOfTrailerArraysIsSavedAsDeltas) {
  std::vector<trailer_array<int>> versions = {trailer_array<int>(10'000, 0)};
  for (int i = 1; i < 1000; ++i) versions.push_back(versions.back().set(std::size_t(i), i));
  const std::string bytes = encode(versions).value();
  EXPECT_LT(bytes.size(), 40'000U);
  const auto loaded = decode<decltype(versions)>(bytes).value();
  EXPECT_EQ(loaded[0].stats().deltas, 999U);
  EXPECT_TRUE(loaded[0] == versions[0] && loaded[500] == versions[500] &&
              loaded[999] == versions[999]);
}

TEST_F(RoundTrip, EqualMapsGiveEqualBytesWhateverTheirHashers) {
  map_builder<int, box<int>> a;
  map_builder<int, box<int>, other_hash> b;
  for (int i = 0; i < 3000; ++i) {
    a.set(i, i);
    b.set(2999 - i, 2999 - i);
  }
  EXPECT_TRUE(encode(a.freeze()).value() == encode(b.freeze()).value());
}

TEST_F(RoundTrip, ASortedContainerLoadsUnderAnotherOrder) {
  const auto falling =
      reloaded<sorted_set<int, std::greater<>>>(sorted_set<int>(std::views::iota(0, 5000)));
  EXPECT_TRUE(is_sound(falling) &&
              std::ranges::equal(falling, std::views::iota(0, 5000) | std::views::reverse));
}

TEST_F(RoundTrip, KeysThatAreNotEqualToThemselvesStay) {
  const set<double> first =
      set<double>(std::views::iota(0, 300) | std::views::transform([](int i) { return i * 1.0; }))
          .insert(NAN)
          .insert(NAN);
  const auto [a, b] =
      reloaded<std::array<set<double>, 2>>(std::array{first, first.insert(NAN).erase(3)});
  EXPECT_TRUE(a.size() == 302 && b.size() == 302 && !b.contains(3));
}

}  // namespace
}  // namespace firn::test::round_trip_test
