// Work for any sequence of numbers. `Adapter` gives `build(size)`, and the updates that are used.

#ifndef FIRN_BENCH_SEQUENCE_WORK_H_
#define FIRN_BENCH_SEQUENCE_WORK_H_

#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <vector>

#include "harness.h"
#include "undo/editor.h"

namespace firn::bench {

template <class Adapter>
struct sequence_work {
  using sequence = decltype(Adapter::build(0));
  using positions = std::span<const std::uint64_t>;

  static void build(std::size_t size) { keep(Adapter::build(size)); }

  // In each update, the previous version lives until the next one is there.

  static void set(sequence& current, positions where) {
    for (const std::uint64_t i : where) current = current.set(i, i);
  }

  static void insert_and_erase(sequence& current, positions where) {
    for (std::size_t i = 0; i + 1 < where.size(); i += 2) {
      current = current.insert(where[i], i);
      current = current.erase(where[i + 1]);
    }
  }

  static void read(const sequence& source, positions where) {
    std::uint64_t sum = 0;
    for (const std::uint64_t i : where) sum += source[i];
    keep(+sum);
  }

  static void sum(const std::ranges::input_range auto& source) {
    std::uint64_t sum = 0;
    for (const std::uint64_t each : source) sum += each;
    keep(+sum);
  }

  /// Returns every version.
  template <class Text>
  static std::vector<Text> replay(std::span<const undo::edit> edits) {
    std::vector<Text> versions(1);
    versions.reserve(edits.size() + 1);
    for (const undo::edit& each : edits) versions.push_back(Adapter::apply(versions.back(), each));
    return versions;
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_SEQUENCE_WORK_H_
