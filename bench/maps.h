// The maps that `map_work` runs on.

#ifndef FIRN_BENCH_MAPS_H_
#define FIRN_BENCH_MAPS_H_

#include <cstdint>
#include <utility>
#include <vector>

namespace firn::bench {

/// Any map with the interface of the standard ones.
template <template <class...> class Map>
struct mutable_map {
  template <class Key>
  static Map<Key, std::uint64_t> build(const std::vector<Key>& keys) {
    Map<Key, std::uint64_t> built;
    for (std::uint64_t value = 0; const Key& key : keys) built[key] = ++value;
    return built;
  }

  static std::uint64_t get(const auto& source, const auto& key) { return source.find(key)->second; }
};

template <template <class...> class Builder>
struct firn_map {
  static auto build(const auto& keys) { return mutable_map<Builder>::build(keys).freeze(); }
  static std::uint64_t get(const auto& source, const auto& key) { return *source.get(key); }
  static auto set(const auto& source, const auto& key, std::uint64_t value) {
    return source.set(key, value);
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_MAPS_H_
