// Whether threads slow each other down, and whether memory stays flat when they pass work along.

#include <firn/atom.h>
#include <firn/immortal.h>
#include <firn/map.h>
#include <firn/memory.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "element_work.h"
#include "harness.h"
#include "map_work.h"
#include "maps.h"
#include "sequence_work.h"
#include "sequences.h"

namespace firn::bench {
namespace {

constexpr std::size_t operations = 500'000;

/// Two threads build and update a collection each. The baseline is one thread doing both.
template <std::invocable Work>
void scale(benchmark::State& state, Work work) {
  compare(
      state, 2 * operations,
      [&] {
        const std::jthread other(work);
        work();
      },
      [&] { work(), work(); });
}

void scale_vectors(benchmark::State& state) {
  const auto where = random_below(10'000, operations);
  scale(state, [&] {
    auto current = firn_vector::build(10'000);
    sequence_work<firn_vector>::set(current, where);
  });
}

void scale_maps(benchmark::State& state) {
  using adapter = firn_map<map_builder>;
  const key_sample<std::uint64_t> keys(10'000, operations);
  scale(state, [&] {
    auto current = adapter::build(keys.all);
    map_work<adapter>::set(current, keys.probes);
  });
}

/// The same, but one thread has built both vectors at once, so their nodes alternate in memory.
void scale_interleaved(benchmark::State& state) {
  const auto where = random_below(10'000, operations);
  std::array<vector<std::uint64_t>, 2> both;
  for (std::uint64_t i = 0; i < 20'000; ++i) both[i % 2] = std::move(both[i % 2]).push_back(i);
  const auto work = [&](vector<std::uint64_t>& slot) {
    auto own = std::move(slot);
    sequence_work<firn_vector>::set(own, where);
    slot = std::move(own);
  };
  compare(
      state, 2 * operations,
      [&] {
        const std::jthread other([&] { work(both[0]); });
        work(both[1]);
      },
      [&] { work(both[0]), work(both[1]); });
}

/// Two threads derive from one vector, as the readers of an atom do.
void share_base(benchmark::State& state, std::size_t size, bool immortal) {
  const atom shared(immortal ? immortalize(firn_vector::build(size)) : firn_vector::build(size));
  const std::array where = {random_below(size, operations), random_below(size, operations, 2)};
  const auto work = [&](std::size_t thread) {
    derive_from(shared.load(), where[thread],
                [](const auto& all, std::uint64_t i) { return all.set(i, i); });
  };
  compare(
      state, 2 * operations,
      [&] {
        const std::jthread other(work, 0);
        work(1);
      },
      [&] { work(0), work(1); });
}

/// One thread builds 20 GB of vectors, and another drops them. The columns are the pool's peak in
/// bytes, over the whole run and over its first tenth.
void hand_over(benchmark::State& state) {
  constexpr std::size_t rounds = 25'000;
  std::size_t early_peak = 0;
  std::size_t peak = 0;
  for ([[maybe_unused]] auto iteration : state) {
    trim_memory();
    std::mutex mutex;
    std::condition_variable changed;
    std::optional<vector<std::uint64_t>> handed;
    const std::jthread dropper([&] {
      for (std::size_t i = 0; i < rounds; ++i) {
        std::unique_lock lock(mutex);
        changed.wait(lock, [&] { return handed.has_value(); });
        const auto taken = std::exchange(handed, std::nullopt);
        lock.unlock();
        changed.notify_one();
      }
    });
    for (std::size_t round = 0; const std::uint64_t size : random_below(200'000, rounds)) {
      auto built = firn_vector::build(size);
      peak = std::max(peak, stats().pooled_bytes);
      if (++round <= rounds / 10) early_peak = peak;
      std::unique_lock lock(mutex);
      changed.wait(lock, [&] { return !handed; });
      handed = std::move(built);
      changed.notify_one();
    }
  }
  report(state, static_cast<double>(peak), static_cast<double>(early_peak));
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  add("threads/vector_set/two", "one thread", 9, scale_vectors);
  add("threads/map_set/two", "one thread", 9, scale_maps);
  add("threads/vector_set/two_interleaved", "one thread", 9, scale_interleaved);
  add("threads/hand_over/peak_bytes", "the first tenth", 1, hand_over);
  for (const bool immortal : {false, true}) {
    for (const std::size_t size : {1'000U, 1'000'000U}) {
      add(std::string("threads/derive_from_one") + (immortal ? "_immortal/" : "/") +
              std::to_string(size),
          "one thread", 9, [=](benchmark::State& state) { share_base(state, size, immortal); });
    }
  }
  return run(argc, argv);
}
