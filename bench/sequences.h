// The sequences that `sequence_work` runs on.

#ifndef FIRN_BENCH_SEQUENCES_H_
#define FIRN_BENCH_SEQUENCES_H_

#include <firn/vector.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "undo/editor.h"

namespace firn::bench {

struct firn_vector {
  static vector<std::uint64_t> build(std::size_t size) {
    vector_builder<std::uint64_t> builder;
    for (std::uint64_t i = 0; i < size; ++i) builder.push_back(i);
    return std::move(builder).freeze();
  }

  static vector<char> apply(const vector<char>& text, const undo::edit& change) {
    return text.erase(change.position, change.position + change.deleted)
        .insert(change.position, change.inserted);
  }
};

struct std_vector {
  static std::vector<std::uint64_t> build(std::size_t size) {
    std::vector<std::uint64_t> built;
    for (std::uint64_t i = 0; i < size; ++i) built.push_back(i);
    return built;
  }
};

}  // namespace firn::bench

#endif  // FIRN_BENCH_SEQUENCES_H_
