// Maps beside Abseil's, which can keep an old version only by copying themselves.

#include <absl/container/btree_map.h>
#include <absl/container/flat_hash_map.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/sorted_map.h>

#include <memory>
#include <string>
#include <tuple>

#include "harness.h"
#include "map_work.h"
#include "maps.h"
#include "update_rows.h"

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

  static void add_set(const std::string& name, std::size_t size, const char* baseline) {
    add_update_rows(name, size, baseline, [size] {
      const auto keys = std::make_shared<key_sample<std::uint64_t>>(size, 0);
      const auto update = [keys](const auto& all, std::uint64_t i) {
        return all.set(keys->all[i], i);
      };
      return std::tuple(Ours::build(keys->all), update, Theirs::build(keys->all));
    });
  }
};

using hashed = rivalry<firn_map<map_builder>, mutable_map<absl::flat_hash_map>>;
using sorted = rivalry<firn_map<sorted_map_builder>, mutable_map<absl::btree_map>>;

using number_pairs = std::vector<std::pair<std::uint64_t, std::uint64_t>>;

void from_range(benchmark::State& state, std::size_t size) {
  number_pairs entries;
  for (const key_sample<std::uint64_t> keys(size, 0); const std::uint64_t key : keys.all)
    entries.emplace_back(key, key);
  compare(
      state, size, [&] { keep(sorted_map(entries)); },
      [&] { keep(absl::btree_map<std::uint64_t, std::uint64_t>(entries.begin(), entries.end())); });
}

/// The processor learns the jumps of a search for 1,000 keys that are always the same.
void build_unseen(benchmark::State& state) {
  const auto all = series(200, [](std::uint64_t seed) {
    return random_below(~std::uint64_t{0}, 1000, static_cast<unsigned>(seed));
  });
  compare(
      state, 200'000,
      [&] {
        for (const auto& keys : all) sorted::ours::build(keys);
      },
      [&] {
        for (const auto& keys : all) sorted::theirs::build(keys);
      });
}

constexpr std::uint64_t key_range = std::uint64_t{1} << 40U;

/// Of two maps that were built apart from shuffled keys. The time is for each entry of the two, or,
/// if their ranges of keys are `apart`, for the whole.
void merge(benchmark::State& state, std::uint64_t apart) {
  constexpr std::size_t size = 1'000'000;
  auto later_keys = random_below(key_range, size, 2);
  for (std::uint64_t& each : later_keys) each += apart;
  const auto a = firn_map<sorted_map_builder>::build(random_below(key_range, size));
  const auto b = firn_map<sorted_map_builder>::build(later_keys);
  const number_pairs x(a.begin(), a.end());
  const number_pairs y(b.begin(), b.end());
  compare(
      state, apart == 0 ? 2 * size : 1, [&] { keep(a.merge(b)); },
      [&] {
        number_pairs all;
        all.reserve(2 * size);
        std::set_union(y.begin(), y.end(), x.begin(), x.end(), std::back_inserter(all),
                       [](const auto& p, const auto& q) { return p.first < q.first; });
        keep(all);
      });
}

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
    hashed::add_set("map/set", size, "a copy of absl::flat_hash_map");
    row("sorted_map/build", "absl::btree_map", builds, sorted::build);
    row("sorted_map/build_from_range", "absl::btree_map", builds, from_range);
    row("sorted_map/find", "absl::btree_map", 9, sorted::find<std::uint64_t>);
    sorted::add_set("sorted_map/set", size, "a copy of absl::btree_map");
  }
  add("sorted_map/build_other_keys_each_time/1000", "absl::btree_map", 9, build_unseen);
  add("sorted_map/merge/1000000", "std::set_union", 9,
      [](benchmark::State& state) { merge(state, 0); });
  add("sorted_map/merge_disjoint/1000000", "std::set_union", 9,
      [](benchmark::State& state) { merge(state, key_range); });
  return run(argc, argv);
}
