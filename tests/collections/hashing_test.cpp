// The default hasher.

#include <absl/strings/cord.h>
#include <firn/functional.h>

#include <deque>
#include <set>
#include <string>

namespace firn::test::hashing_test {
namespace {

TEST(Hashing, EveryByteOfAStringCounts) {
  std::set<std::size_t> hashes;
  std::size_t strings = 0;
  for (std::size_t size = 0; size < 1100; size += size < 70 ? 1 : 205) {
    for (std::size_t changed = 0; changed <= size; ++changed, ++strings) {
      std::string text(size, '\0');
      if (changed < size) text[changed] = 1;
      hashes.insert(hash<std::string>{}(text));
    }
  }
  EXPECT_EQ(hashes.size(), strings);
}

struct erased {
  std::deque<int> numbers;

  template <class State>
  friend State AbslHashValue(State state, const erased& self) {
    absl::HashState::combine(absl::HashState::Create(&state), self.numbers, std::vector<int>(2));
    return state;
  }
};

TEST(Hashing, AbseilsTypeErasedStateReachesIt) {
  EXPECT_EQ(hash<erased>{}({{1, 2}}), hash<erased>{}({{1, 2}}));
  EXPECT_NE(hash<erased>{}({{1, 2}}), hash<erased>{}({{2, 1}}));
}

TEST(Hashing, ARopeHashesAlikeHoweverItIsCut) {
  for (const std::size_t size : {1024U, 2048U, 2050U, 3000U}) {
    const std::string text(size, 'x');
    absl::Cord pieces = absl::MakeCordFromExternal({text.data(), 600}, [] {});
    pieces.Append(absl::MakeCordFromExternal({text.data(), size - 600}, [] {}));
    absl::Cord flat(text);
    flat.Flatten();
    EXPECT_EQ(hash<absl::Cord>{}(pieces), hash<absl::Cord>{}(flat));
  }
}

}  // namespace
}  // namespace firn::test::hashing_test
