#include <firn/map.h>
#include <firn/set.h>

#include "support/keyed_model.h"
#include "support/objects.h"

namespace firn::test::hash_model_test {
namespace {

using HashModel = leak_checked;

TEST_F(HashModel, NormalNodes) {
  run_keyed_model<map<int, int, std::hash<int>>>(1, 1000 + int(scaled(4000)));
}

TEST_F(HashModel, TinyNodes) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    run_keyed_model<set<tiny, std::hash<int>>>(seed, 4 << (seed % 8));
  }
}

TEST_F(HashModel, CollidingHashesInTracedNodes) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    run_keyed_model<map<int, spelled, weak_hash<5>>>(seed, 4 << seed);
  }
}

TEST(Tags, ThePortableMatchAgreesWithAPlainLoop) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    const std::array<std::uint8_t, 6> near_misses = {0, 1, 0x7f, 0x80, 0x81, 0xff};
    const std::uint8_t tag = near_misses[1 + (random() % 5)];
    detail::tags all{};
    std::uint32_t expected = 0;
    for (std::size_t i = 0; i < std::size(all.bytes); ++i) {
      all.bytes[i] = near_misses[random() % 6];
      expected |= std::uint32_t{all.bytes[i] == tag} << i;
    }
    ASSERT_EQ(all.match_portably(tag), expected);
    ASSERT_EQ(all.match(tag), expected);
  }
}

}  // namespace

FIRN_FUZZ_TARGET(hash) {
  if (input.size() % 2 == 0) return run_keyed_model<set<tiny, std::hash<int>>>(choices(input), 60);
  run_keyed_model<map<int, spelled, weak_hash<5>>>(choices(input), 60);
}

}  // namespace firn::test::hash_model_test
