// Work on the elements that programs store, for any persistent collection.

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

/// `make(0)`, `make(1)` and so on.
template <std::invocable<std::uint64_t> Make>
auto series(std::size_t size, Make make) {
  std::vector<decltype(make(0))> all;
  all.reserve(size);
  for (std::uint64_t i = 0; i < size; ++i) all.push_back(make(i));
  return all;
}

using positions = std::span<const std::uint64_t>;

/// Each version is `update(previous, position)`. The previous one lives until that is there.
template <class Collection, std::invocable<const Collection&, std::uint64_t> Update>
void update_in_turn(Collection& current, positions where, const Update& update) {
  for (const std::uint64_t i : where) current = update(current, i);
}

/// The same, but returns every version.
template <class Collection, std::invocable<const Collection&, std::uint64_t> Update>
std::vector<Collection> update_keeping_all(const Collection& first, positions where,
                                           const Update& update) {
  std::vector<Collection> versions = {first};
  versions.reserve(where.size() + 1);
  for (const std::uint64_t i : where) versions.push_back(update(versions.back(), i));
  return versions;
}

/// Each version comes from `base`, and is dropped at once.
template <class Collection, std::invocable<const Collection&, std::uint64_t> Update>
void derive_from(const Collection& base, positions where, const Update& update) {
  for (const std::uint64_t i : where) keep(update(base, i));
}

/// An update that stores a copy of one of 256 values.
template <std::invocable<std::uint64_t> Make>
auto setting(Make make) {
  return [values = series(256, make)](const auto& all, std::uint64_t i) {
    return all.set(i, values[i % 256]);
  };
}

/// The same for a map from `keys`.
inline auto setting_texts(const std::vector<std::string>& keys) {
  return [&keys, values = series(256, text_for)](const auto& all, std::uint64_t i) {
    return all.set(keys[i], values[i % 256]);
  };
}

/// Fills a builder with a copy of each key, and another text as its value.
template <class Builder, class Set>
Builder filled_with_texts(const std::vector<std::string>& keys, Set set) {
  Builder built;
  for (std::size_t i = 0; i < keys.size(); ++i) set(built, keys[i], keys[i % 256]);
  return built;
}

/// `get(map, key)` gives the value.
template <class Map, class Get>
void look_up_texts(const Map& all, const std::vector<std::string>& probes, Get get) {
  std::size_t length = 0;
  for (const std::string& key : probes) length += get(all, key).size();
  keep(+length);
}

/// Counts the solutions for `n` queens, on a board of flags for the columns and both diagonals, in
/// `6 * n` cells. `place(board, a, b, c)` gives one with three more flags.
template <class Board, class Place>
std::uint64_t queens(const Board& board, std::size_t n, std::size_t row, Place place,
                     std::size_t& steps) {
  std::uint64_t found = row == n ? 1 : 0;
  for (std::size_t column = 0; row < n && column < n; ++column) {
    const std::size_t rising = n + row + column;
    const std::size_t falling = (4 * n) + row - column;
    if (board[column] != 0 || board[rising] != 0 || board[falling] != 0) continue;
    ++steps;
    found += queens(place(board, column, rising, falling), n, row + 1, place, steps);
  }
  return found;
}

}  // namespace firn::bench

#endif  // FIRN_BENCH_ELEMENT_WORK_H_
