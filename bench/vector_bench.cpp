// `firn::vector` beside `std::vector`, which can keep an old version only by copying itself.

#include <firn/memory.h>

#include <string>
#include <tuple>

#include "harness.h"
#include "sequence_work.h"
#include "sequences.h"
#include "undo/trace.h"
#include "update_rows.h"

namespace firn::bench {
namespace {

using ours = sequence_work<firn_vector>;
using theirs = sequence_work<std_vector>;

constexpr std::size_t operations = 50'000;

void build(benchmark::State& state, std::size_t size) {
  compare(state, size, [&] { ours::build(size); }, [&] { theirs::build(size); });
  const std::size_t before = stats().live_bytes;
  const auto built = firn_vector::build(size);
  report_bytes(state, stats().live_bytes - before, size);
}

void add_all(std::size_t size) {
  const auto name = [size](const char* work) {
    return "vector/" + std::string(work) + "/" + std::to_string(size);
  };
  add(name("build"), "std::vector", iterations_for(size),
      [size](benchmark::State& state) { build(state, size); });

  const auto add_update = [&](const char* work, auto update) {
    add_update_rows("vector/" + std::string(work), size, "a copy of std::vector", [=] {
      return std::tuple(firn_vector::build(size), update, std_vector::build(size));
    });
  };
  add_update("push_back", [](const auto& all, std::uint64_t i) { return all.push_back(i); });
  add_update("set", [](const auto& all, std::uint64_t i) { return all.set(i, i); });
  add_update("insert_erase", [size](const auto& all, std::uint64_t i) {
    return all.size() == size ? all.insert(i, i) : all.erase(i);
  });

  const auto add_read = [&](const char* work, std::size_t count, auto our_way, auto their_way) {
    add(name(work), "std::vector", std::max<long>(21, iterations_for(count)),
        [=](benchmark::State& state) {
          const auto where = random_below(size, operations);
          const auto a = firn_vector::build(size);
          const auto b = std_vector::build(size);
          compare(state, count, [&] { our_way(a, where); }, [&] { their_way(b, where); });
        });
  };
  const auto sum = [](const auto& all, const auto& /*where*/) { ours::sum(all); };
  add_read("random_read", operations, ours::read, theirs::read);
  add_read("range_for", size, sum, sum);
  add_read(
      "fold", size,
      [](const auto& all, const auto& /*where*/) { keep(all.fold(std::uint64_t{0})); }, sum);

  add(name("random_read_after_inserts"), "std::vector", 21, [size](benchmark::State& state) {
    const auto where = random_below(size, operations);
    auto edited = firn_vector::build(size);
    ours::insert_and_erase(edited, random_below(size, 20'000, 2));
    const auto plain = std_vector::build(size);
    compare(
        state, operations, [&] { ours::read(edited, where); }, [&] { theirs::read(plain, where); });
  });
}

/// The baseline keeps no old version at all.
void replay(benchmark::State& state, const std::string& trace) {
  const auto edits = undo::read_trace(FIRN_DATA_DIR "/editing/" + trace + ".edits");
  if (!edits.ok()) return state.SkipWithError("the editing traces are absent");
  const std::size_t before = stats().live_bytes;
  std::size_t bytes = 0;
  compare(
      state, edits->size(),
      [&] {
        const auto versions = ours::replay<vector<char>>(*edits);
        bytes = stats().live_bytes - before + (versions.size() * sizeof(versions[0]));
      },
      [&] {
        std::string text;
        for (const undo::edit& each : *edits)
          text.replace(each.position, each.deleted, each.inserted);
        keep(text);
      });
  report_bytes(state, bytes, edits->size());
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  for (const std::size_t size : collection_sizes) add_all(size);
  for (const std::string trace : {"seph-blog1", "sveltecomponent"}) {
    add("vector/replay_keeping_all/" + trace, "std::string, keeping none", 9,
        [trace](benchmark::State& state) { replay(state, trace); });
  }
  return run(argc, argv);
}
