// The two rows that every persistent update has.

#ifndef FIRN_BENCH_UPDATE_ROWS_H_
#define FIRN_BENCH_UPDATE_ROWS_H_

#include <firn/memory.h>
#include <malloc.h>

#include <cstddef>
#include <string>

#include "element_work.h"
#include "harness.h"

namespace firn::bench {

/// Those of Firn's nodes, and of what elements have allocated. Firn maps its own memory.
inline std::size_t bytes_in_use() { return stats().live_bytes + mallinfo2().uordblks; }

/// Adds `name/size`, in which each version is dropped once the next is there, and
/// `name_keeping_all/size`. `prepare()` gives the first version, the update, and a standard
/// container with the same elements.
template <std::invocable Prepare>
void add_update_rows(const std::string& name, std::size_t size, const char* baseline,
                     Prepare prepare) {
  constexpr std::size_t operations = 50'000;
  add(name + "/" + std::to_string(size), baseline, 5, [=](benchmark::State& state) {
    const auto where = random_below(size, operations);
    auto all = prepare();
    auto& current = std::get<0>(all);
    compare_with_copy(
        state, operations, [&] { update_in_turn(current, where, std::get<1>(all)); },
        std::get<2>(all));
  });
  add(name + "_keeping_all/" + std::to_string(size), "dropping each version", 5,
      [=](benchmark::State& state) {
        const auto where = random_below(size, operations);
        auto all = prepare();
        auto& current = std::get<0>(all);
        samples keeping;
        samples dropping;
        for ([[maybe_unused]] auto iteration : state) {
          dropping.time([&] { update_in_turn(current, where, std::get<1>(all)); });
          const std::size_t before = bytes_in_use();
          std::vector<std::remove_reference_t<decltype(current)>> versions;
          keeping.time([&] { versions = update_keeping_all(current, where, std::get<1>(all)); });
          report_bytes(state, bytes_in_use() - before, operations);
        }
        report(state, keeping.per(operations), dropping.per(operations));
      });
}

}  // namespace firn::bench

#endif  // FIRN_BENCH_UPDATE_ROWS_H_
