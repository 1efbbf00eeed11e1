// What the benchmarks share. Each one times its baseline in the same iteration as its subject,
// because on a shared machine only a ratio from one run means anything.

#ifndef FIRN_BENCH_HARNESS_H_
#define FIRN_BENCH_HARNESS_H_

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace firn::bench {

/// The times of one piece of work over the iterations of a benchmark.
class samples {
 public:
  template <std::invocable Work>
  void time(Work&& work) {
    const auto start = std::chrono::steady_clock::now();
    benchmark::ClobberMemory();
    work();
    benchmark::ClobberMemory();
    const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
    nanoseconds_.push_back(taken.count());
  }

  /// The median, in nanoseconds for each of `operations`.
  [[nodiscard]] double per(std::size_t operations) {
    return quantile(0.5) / static_cast<double>(operations);
  }

  [[nodiscard]] double quantile(double fraction) {
    const auto rank =
        static_cast<std::ptrdiff_t>(fraction * static_cast<double>(nanoseconds_.size()));
    std::ranges::nth_element(nanoseconds_, nanoseconds_.begin() + rank);
    return *(nanoseconds_.begin() + rank);
  }

 private:
  std::vector<double> nanoseconds_;
};

/// Makes the compiler compute `value`.
template <class T>
void keep(const T& value) {
  asm volatile("" : : "r"(&value) : "memory");
}

/// `count` numbers below `limit`, the same in every run.
inline std::vector<std::uint64_t> random_below(std::uint64_t limit, std::size_t count,
                                               unsigned seed = 1) {
  std::mt19937_64 random(seed);
  std::vector<std::uint64_t> numbers(count);
  for (std::uint64_t& each : numbers) each = random() % limit;
  return numbers;
}

inline constexpr std::array<std::size_t, 3> collection_sizes = {1'000, 1'000'000, 10'000'000};

/// Iterations enough for a steady median of work that takes `size` steps.
inline benchmark::IterationCount iterations_for(std::size_t size) {
  return static_cast<benchmark::IterationCount>(std::clamp<std::size_t>(8'000'000 / size, 5, 3000));
}

/// Lets `malloc` merge what a baseline has freed. Otherwise each round scatters its next one over
/// the heap, and the baseline gets several times slower than it is in a fresh process.
/// A heap that fits in the cache is faster left alone.
inline void settle_malloc(std::size_t blocks) {
  if (blocks < 10'000) return;
  std::vector<char> large(std::size_t{100} << 10U);
  benchmark::DoNotOptimize(large.data());
}

/// The columns that every benchmark has, in nanoseconds an operation.
inline void report(benchmark::State& state, double ours, double baseline) {
  state.counters["ns"] = ours;
  state.counters["baseline"] = baseline;
}

inline void report_bytes(benchmark::State& state, std::size_t bytes, std::size_t count) {
  state.counters["bytes"] = static_cast<double>(bytes) / static_cast<double>(count);
}

/// Times persistent updates beside what keeping an old version of a mutable container costs.
template <std::invocable Ours, std::copy_constructible Container>
void compare_with_copy(benchmark::State& state, std::size_t operations, Ours ours,
                       const Container& original) {
  const std::size_t copies = std::max<std::size_t>(1, 100'000 / original.size());
  samples our_times;
  samples copy_times;
  for ([[maybe_unused]] auto iteration : state) {
    our_times.time(ours);
    copy_times.time([&] {
      for (std::size_t i = 0; i < copies; ++i) keep(Container(original));
    });
  }
  report(state, our_times.per(operations), copy_times.per(copies));
}

/// Times two ways of doing the same `operations`, turn by turn.
template <std::invocable Ours, std::invocable Baseline>
void compare(benchmark::State& state, std::size_t operations, Ours ours, Baseline baseline) {
  samples our_times;
  samples baseline_times;
  for ([[maybe_unused]] auto iteration : state) {
    our_times.time(ours);
    baseline_times.time(baseline);
    settle_malloc(operations);
  }
  report(state, our_times.per(operations), baseline_times.per(operations));
}

/// Registers a benchmark, with the name of what it is compared with.
template <std::invocable<benchmark::State&> Work>
void add(const std::string& name, const char* baseline, benchmark::IterationCount iterations,
         const Work& work) {
  benchmark::RegisterBenchmark(name.c_str(), [baseline, work](benchmark::State& state) {
    state.SetLabel(baseline);
    work(state);
  })->Iterations(iterations);
}

inline int run(int argc, char** argv) {
  // The standard library counts without atomics until a program starts its first thread.
  std::thread([] {}).join();
  // Baselines keep their freed pages, as Firn's pool does.
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  mallopt(M_MMAP_MAX, 0);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}

}  // namespace firn::bench

#endif  // FIRN_BENCH_HARNESS_H_
