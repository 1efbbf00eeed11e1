// What the graph of types saves the cycle collector, on the compiler of "Using type information in
// cyclic reference counting": a context and its files form one cycle, a file and its expressions
// another. An edge to an incomplete type takes that knowledge away.

#include <firn/cycles.h>
#include <firn/ref.h>

#include <type_traits>

#include "harness.h"
#include "lifecycle.h"

namespace firn::bench {
namespace {

struct incomplete;

template <bool Typed>
struct compiler {
  struct file;
  struct file_list;
  struct expr {
    ref<file> owner;
    ref<expr> next;
  };
  struct file {
    ref<expr> exprs;
    ref<std::conditional_t<Typed, int, incomplete>> extra;
  };
  struct context {
    ref<file_list> files;
  };
  struct file_list {
    ref<context> owner;
    ref<file> head;
    ref<file_list> tail;
  };

  static ref<context> build(std::size_t files, std::size_t exprs_each) {
    ref<context> root = make<context>();
    for (std::size_t i = 0; i < files; ++i) {
      const ref<file> added = make<file>();
      for (std::size_t j = 0; j < exprs_each; ++j) {
        added.edit().exprs = make<expr>(added, added->exprs);
      }
      root.edit().files = make<file_list>(root, added, root->files);
    }
    return root;
  }
};

/// Times the collection after one handle to a context is dropped, which is its last if `dies`.
template <bool Typed>
double scanned_after_drop(samples& times, bool dies) {
  auto root = compiler<Typed>::build(100, 1000);
  collect_cycles();
  auto other = dies ? nullptr : root;
  root.reset();
  cycle_report found;
  times.time([&] { found = collect_cycles(); });
  other.reset();
  collect_cycles();
  return static_cast<double>(found.scanned);
}

void drop_a_context(benchmark::State& state, bool dies) {
  const cycle_policy previous = set_cycle_policy(cycle_policy::manual);
  samples with_types;
  samples without;
  for ([[maybe_unused]] auto iteration : state) {
    state.counters["scanned"] = scanned_after_drop<true>(with_types, dies);
    state.counters["scanned without types"] = scanned_after_drop<false>(without, dies);
  }
  report(state, with_types.per(1), without.per(1));
  set_cycle_policy(previous);
}

/// The worst case for the automatic policy: every node becomes a candidate, and none is garbage.
void build_with_drops(benchmark::State& state) {
  constexpr std::size_t size = 1'000'000;
  const auto build = [](samples& times, cycle_policy policy) {
    collect_cycles();
    set_cycle_policy(policy);
    firn_heap::handle list;
    times.time([&] {
      for (std::size_t i = 0; i < size; ++i) list = firn_heap::make(list, nullptr);
    });
  };
  samples automatic;
  samples manual;
  for ([[maybe_unused]] auto iteration : state) {
    // A new thread starts with the shortest allowance.
    std::thread(build, std::ref(automatic), cycle_policy::automatic).join();
    std::thread(build, std::ref(manual), cycle_policy::manual).join();
  }
  report(state, automatic.per(size), manual.per(size));
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  add("collect/live_context", "without types", 21,
      [](benchmark::State& state) { drop_a_context(state, false); });
  add("collect/dead_context", "without types", 21,
      [](benchmark::State& state) { drop_a_context(state, true); });
  add("collect/build_with_drops", "the manual policy", 11, build_with_drops);
  return run(argc, argv);
}
