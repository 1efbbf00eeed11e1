// Trailer arrays of 8-byte elements, beside `firn::vector` and `std::vector`.

#include <firn/memory.h>
#include <firn/trailer_array.h>

#include <thread>
#include <tuple>

#include "element_work.h"
#include "harness.h"
#include "sequence_work.h"
#include "sequences.h"
#include "update_rows.h"

namespace firn::bench {
namespace {

using array = trailer_array<std::uint64_t>;

struct firn_trailer {
  static array build(std::size_t size) { return array(std::views::iota(std::uint64_t{0}, size)); }
};

using on_array = sequence_work<firn_trailer>;
using on_vector = sequence_work<firn_vector>;
using on_std = sequence_work<std_vector>;

constexpr std::size_t size = 1'000'000;
constexpr std::size_t operations = 100'000;

void get(benchmark::State& state) {
  const auto where = random_below(size, operations);
  const auto ours = firn_trailer::build(size);
  const auto theirs = firn_vector::build(size);
  compare(
      state, operations, [&] { on_array::read(ours, where); },
      [&] { on_vector::read(theirs, where); });
}

void scan(benchmark::State& state) {
  const auto ours = firn_trailer::build(size);
  const auto theirs = std_vector::build(size);
  compare(state, size, [&] { on_std::sum(ours.view()); }, [&] { on_std::sum(theirs); });
}

/// A depth-first search that writes on the way down, and reads again at each level on the way up.
template <class Sequence>
std::uint64_t search(const Sequence& board, std::span<const std::uint64_t> moves, int depth) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; depth > 0 && i < 4; ++i) {
    const std::uint64_t place = moves[(board[moves[i]] + sum) % moves.size()];
    sum += board[place] + search(board.set(place, sum), moves.subspan(4), depth - 1);
  }
  return sum;
}

void backtrack(benchmark::State& state) {
  constexpr int depth = 8;
  constexpr std::size_t steps = ((std::size_t{1} << (2U * (depth + 1))) - 4) / 3;
  const auto moves = random_below(size, 1000);
  const auto ours = firn_trailer::build(size);
  const auto theirs = firn_vector::build(size);
  compare(
      state, steps, [&] { keep(search(ours, moves, depth)); },
      [&] { keep(search(theirs, moves, depth)); });
}

/// The time is for each queen that is placed: three writes, and the reads of the next row.
void eleven_queens(benchmark::State& state) {
  const auto derive = [](const array& board, std::size_t a, std::size_t b, std::size_t c) {
    return board.set(a, 1).set(b, 1).set(c, 1);
  };
  const auto copy = [](std::vector<std::uint64_t> board, std::size_t a, std::size_t b,
                       std::size_t c) {
    board[a] = board[b] = board[c] = 1;
    return board;
  };
  const array ours(66, 0);
  const std::vector<std::uint64_t> theirs(66);
  std::size_t steps = 0;
  if (queens(ours, 11, 0, derive, steps) != 2680) return state.SkipWithError("the count is wrong");
  compare(
      state, steps, [&] { keep(queens(ours, 11, 0, derive, steps)); },
      [&] { keep(queens(theirs, 11, 0, copy, steps)); });
}

/// Each thread reads its own version, 100,000 writes from the other's.
void two_versions(benchmark::State& state) {
  const auto where = random_below(size, 10 * operations);
  const auto read_both = [&]<class Work>(Work /*work*/, const auto& first, const auto& last) {
    const std::jthread other([&] { Work::read(first, where); });
    Work::read(last, where);
  };
  const auto ours = firn_trailer::build(size);
  const auto theirs = firn_vector::build(size);
  auto our_last = ours;
  auto their_last = theirs;
  on_array::set(our_last, std::span(where).first(operations));
  on_vector::set(their_last, std::span(where).first(operations));
  compare(
      state, where.size(), [&] { read_both(on_array(), ours, our_last); },
      [&] { read_both(on_vector(), theirs, their_last); });
}

/// A chain between two live versions. The baseline is one of 100,000 deltas.
void collect(benchmark::State& state, std::size_t deltas) {
  double bytes = 0;
  const auto measure = [&](samples& times, std::size_t count) {
    const array first = firn_trailer::build(1000);
    first.set_options({.collect_automatically = false});
    array last = first;
    const std::size_t before = stats().live_bytes;
    on_array::set(last, random_below(1000, count));
    bytes = static_cast<double>(stats().live_bytes - before) / static_cast<double>(count);
    times.time([&] { last.collect(); });
  };
  samples large;
  samples small;
  for ([[maybe_unused]] auto iteration : state) {
    measure(small, operations);
    measure(large, deltas);
  }
  report(state, large.per(deltas), small.per(operations));
  state.counters["bytes"] = bytes;
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  add_update_rows("trailer/set", size, "a copy of std::vector", [] {
    return std::tuple(
        firn_trailer::build(size), [](const array& all, std::uint64_t i) { return all.set(i, i); },
        std_vector::build(size));
  });
  add("trailer/eleven_queens/66", "copying a std::vector", 15, eleven_queens);
  add("trailer/get/1000000", "firn::vector", 51, get);
  add("trailer/scan/1000000", "std::vector", 101, scan);
  add("trailer/backtrack/1000000", "firn::vector", 11, backtrack);
  add("trailer/two_threads/1000000", "firn::vector", 11, two_versions);
  add("trailer/collect/10000000", "100,000 deltas", 3,
      [](benchmark::State& state) { collect(state, 10'000'000); });
  return run(argc, argv);
}
