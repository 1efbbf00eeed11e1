// Maps beside Abseil's, which can keep an old version only by copying themselves.

#include <absl/container/btree_map.h>
#include <absl/container/flat_hash_map.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/sorted_map.h>

#include <string>

#include "harness.h"
#include "map_work.h"
#include "maps.h"

namespace firn::bench {
namespace {

constexpr std::size_t operations = 100'000;

template <class Ours, class Theirs>
struct rivalry {
  using ours = map_work<Ours>;
  using theirs = map_work<Theirs>;

  static void build(benchmark::State& state, std::size_t size) {
    const key_sample<std::uint64_t> keys(size, 0);
    compare(state, size, [&] { ours::build(keys.all); }, [&] { theirs::build(keys.all); });
    const std::size_t before = stats().live_bytes;
    const auto built = Ours::build(keys.all);
    report_bytes(state, stats().live_bytes - before, size);
  }

  template <class Key>
  static void find(benchmark::State& state, std::size_t size) {
    const key_sample<Key> keys(size, operations);
    const auto a = Ours::build(keys.all);
    const auto b = Theirs::build(keys.all);
    compare(
        state, operations, [&] { ours::find(a, keys.probes); },
        [&] { theirs::find(b, keys.probes); });
  }

  static void iterate(benchmark::State& state, std::size_t size) {
    const key_sample<std::uint64_t> keys(size, 0);
    const auto a = Ours::build(keys.all);
    const auto b = Theirs::build(keys.all);
    compare(state, size, [&] { ours::iterate(a); }, [&] { theirs::iterate(b); });
  }

  static void set(benchmark::State& state, std::size_t size) {
    const key_sample<std::uint64_t> keys(size, operations);
    auto current = Ours::build(keys.all);
    compare_with_copy(
        state, operations, [&] { ours::set(current, keys.probes); }, Theirs::build(keys.all));
  }
};

using hashed = rivalry<firn_map<map_builder>, mutable_map<absl::flat_hash_map>>;
using sorted = rivalry<firn_map<sorted_map_builder>, mutable_map<absl::btree_map>>;

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  for (const std::size_t size : collection_sizes) {
    const auto row = [size](const std::string& work, const char* baseline, long iterations,
                            auto measure) {
      add(work + "/" + std::to_string(size), baseline, iterations,
          [=](benchmark::State& state) { measure(state, size); });
    };
    const long builds = size < 10'000 ? 1000 : size <= 1'000'000 ? 5 : 1;
    row("map/build", "absl::flat_hash_map", builds, hashed::build);
    row("map/find", "absl::flat_hash_map", 15, hashed::find<std::uint64_t>);
    row("map/find_string", "absl::flat_hash_map", 9, hashed::find<std::string>);
    row("map/iterate", "absl::flat_hash_map", iterations_for(size), hashed::iterate);
    row("map/set", "a copy of absl::flat_hash_map", 5, hashed::set);
    row("sorted_map/build", "absl::btree_map", builds, sorted::build);
    row("sorted_map/find", "absl::btree_map", 9, sorted::find<std::uint64_t>);
    row("sorted_map/set", "a copy of absl::btree_map", 3, sorted::set);
  }
  return run(argc, argv);
}
