// Work for any map to numbers. `Adapter` gives `build(keys)`, `get(map, key)` and, for a persistent
// map, `set(map, key, value)`.

#ifndef FIRN_BENCH_MAP_WORK_H_
#define FIRN_BENCH_MAP_WORK_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "harness.h"

namespace firn::bench {

/// Distinct keys in random order, and a random choice among them.
template <class Key>
struct key_sample {
  key_sample(std::size_t size, std::size_t probe_count) {
    for (const std::uint64_t number : random_below(~std::uint64_t{0}, size, 2)) {
      if constexpr (std::same_as<Key, std::string>) {
        all.push_back(std::to_string(number));
        all.back().resize(24, '-');
      } else {
        all.push_back(number);
      }
    }
    for (const std::uint64_t index : random_below(size, probe_count)) probes.push_back(all[index]);
  }

  std::vector<Key> all;
  std::vector<Key> probes;
};

template <class Adapter>
struct map_work {
  template <class Key>
  static void build(const std::vector<Key>& keys) {
    keep(Adapter::build(keys));
  }

  template <class Map, class Key>
  static void find(const Map& source, const std::vector<Key>& keys) {
    std::uint64_t sum = 0;
    for (const Key& key : keys) sum += Adapter::get(source, key);
    keep(+sum);
  }

  /// The previous version lives until the next one is there.
  template <class Map, class Key>
  static void set(Map& current, const std::vector<Key>& keys) {
    for (std::uint64_t value = 0; const Key& key : keys)
      current = Adapter::set(current, key, ++value);
  }

  template <class Map>
  static void iterate(const Map& source) {
    std::uint64_t sum = 0;
    for (const auto& each : source) sum += each.second;
    keep(+sum);
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_MAP_WORK_H_
