// Work on the elements that programs store, for any library of persistent collections. `Library`
// gives the templates `vector` and `map`, and `build_vector`, `build_map`, `get`, `set_nested`.

#ifndef FIRN_BENCH_ELEMENT_WORK_H_
#define FIRN_BENCH_ELEMENT_WORK_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "harness.h"

namespace firn::bench {

/// 30 bytes, and different for each number.
inline std::string text_for(std::uint64_t number) {
  std::string text = std::to_string(number * 0x9e3779b97f4a7c15);
  text.resize(30, '-');
  return text;
}

struct record {
  std::string name;
  std::string address;
  double latitude;
  double longitude;
};

inline record record_for(std::uint64_t number) {
  return {text_for(number), text_for(~number), 1, 2};
}

using positions = std::span<const std::uint64_t>;

/// Each update makes `update(previous, position)`. The previous version lives until that is there.
template <class Collection, class Update>
void update_in_turn(Collection& current, positions where, Update update) {
  for (const std::uint64_t i : where) current = update(current, i);
}

/// The same, but every version goes into `versions`, which has room for them.
template <class Collection, class Update>
void update_keeping_all(std::vector<Collection>& versions, positions where, Update update) {
  for (const std::uint64_t i : where) versions.push_back(update(versions.back(), i));
}

/// What a workload has to hand: values to store, and keys with a random choice among them.
template <class T>
std::vector<T> table_of(std::size_t size, auto make) {
  std::vector<T> all;
  all.reserve(size);
  for (std::uint64_t i = 0; i < size; ++i) all.push_back(make(i));
  return all;
}

/// Sets elements to copies of 256 values in turn.
template <class T>
auto setter(const std::vector<T>& values) {
  return [&values](const auto& all, std::uint64_t i) { return all.set(i, values[i % 256]); };
}

}  // namespace firn::bench

#endif  // FIRN_BENCH_ELEMENT_WORK_H_
