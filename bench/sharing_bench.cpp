// Reading and replacing a shared value, and dropping a large graph without a pause.

#include <firn/atom.h>
#include <firn/reclaimer.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>

#include "harness.h"
#include "lifecycle.h"
#include "shapes.h"

namespace firn::bench {
namespace {

constexpr std::size_t operations = 1'000'000;

using number_atom = atom<frozen<std::uint64_t>>;
using shared_number = std::shared_ptr<const std::uint64_t>;

enum class company : std::uint8_t { none, reader, writer };

template <std::invocable Read>
void repeat(Read&& read) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < operations; ++i) sum += read();
  keep(+sum);
}

/// Repeats `read`, while a second thread reads or writes without a break.
template <std::invocable Read, std::invocable Write>
void repeat_with(company other, Read read, Write write) {
  if (other == company::none) return repeat(read);
  std::atomic<bool> started = false;
  const std::jthread second([&, own = read](const std::stop_token& stop) mutable {
    started = true;
    while (!stop.stop_requested()) other == company::reader ? keep(own()) : write();
  });
  while (!started) std::this_thread::yield();
  repeat(read);
}

void read(benchmark::State& state, company other) {
  number_atom ours(make_frozen<std::uint64_t>(1U));
  std::atomic<shared_number> theirs(std::make_shared<std::uint64_t>(1));
  compare(
      state, operations,
      [&] {
        repeat_with(
            other, [&] { return **ours.read(); },
            [&] { ours.store(make_frozen<std::uint64_t>(2U)); });
      },
      [&] {
        repeat_with(
            other, [&] { return *theirs.load(); },
            [&] { theirs.store(std::make_shared<std::uint64_t>(2)); });
      });
}

void cached_read(benchmark::State& state, company other) {
  number_atom ours(make_frozen<std::uint64_t>(1U));
  const std::array<std::uint64_t, 2> numbers = {1, 2};
  std::atomic<const std::uint64_t*> raw = numbers.data();
  compare(
      state, operations,
      [&] {
        repeat_with(
            other, [cache = number_atom::reader(ours)]() mutable { return **cache; },
            [&] { ours.store(make_frozen<std::uint64_t>(2U)); });
      },
      [&] {
        repeat_with(
            other, [&] { return *raw.load(std::memory_order_acquire); },
            [&] { raw = &numbers[1]; });
      });
}

/// Stores a value that is already there, so that only the store is timed.
void store(benchmark::State& state, company other) {
  const auto our_value = make_frozen<std::uint64_t>(1U);
  const shared_number their_value = std::make_shared<std::uint64_t>(1);
  number_atom ours(our_value);
  shared_number theirs = their_value;
  std::mutex mutex;
  const auto store_theirs = [&] {
    shared_number next = their_value;
    const std::lock_guard lock(mutex);
    return theirs.swap(next), 1U;
  };
  const auto load_theirs = [&] { keep((std::lock_guard(mutex), shared_number(theirs))); };
  compare(
      state, operations,
      [&] {
        repeat_with(other, [&] { return ours.store(our_value), 1U; }, [&] { keep(**ours.read()); });
      },
      [&] { repeat_with(other, store_theirs, load_theirs); });
}

/// A whole drop in each column. The graph is one component.
void deferred_drop(benchmark::State& state, std::size_t size) {
  constexpr std::size_t budget = 256;
  samples deferred;
  samples plain;
  samples steps;
  for ([[maybe_unused]] auto iteration : state) {
    auto root = freeze(shapes<firn_heap>::parent_pointers(size));
    plain.time([&] { root.reset(); });

    root = freeze(shapes<firn_heap>::parent_pointers(size));
    reclaimer later;
    const defer_release scope(later);
    deferred.time([&] { root.reset(); });
    while (later.backlog() != 0) steps.time([&] { later.step(budget); });
  }
  report(state, deferred.per(1), plain.per(1));
  state.counters["p99.9 of 256 steps"] = steps.quantile(0.999);
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  using enum company;
  for (const auto& [other, name] :
       {std::pair(none, "alone"), {reader, "two_readers"}, {writer, "busy_writer"}}) {
    add(std::string("atom/read/") + name, "atomic<shared_ptr>", 9,
        [other](benchmark::State& state) { read(state, other); });
    add(std::string("atom/reader/") + name, "raw pointer", 21,
        [other](benchmark::State& state) { cached_read(state, other); });
  }
  add("atom/store/alone", "mutex, shared_ptr", 9,
      [](benchmark::State& state) { store(state, none); });
  add("atom/store/busy_reader", "mutex, shared_ptr", 3,
      [](benchmark::State& state) { store(state, writer); });
  for (const std::size_t size : {100'000U, 1'000'000U, 10'000'000U}) {
    add("deferred_drop/" + std::to_string(size), "plain drop", iterations_for(size),
        [size](benchmark::State& state) { deferred_drop(state, size); });
  }
  return run(argc, argv);
}
