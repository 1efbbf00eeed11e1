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

template <bool Typed>
void drop_a_context(benchmark::State& state) {
  set_cycle_policy(cycle_policy::manual);
  samples live;
  samples dead;
  cycle_report of_live;
  cycle_report of_dead;
  for ([[maybe_unused]] auto iteration : state) {
    auto root = compiler<Typed>::build(100, 1000);
    collect_cycles();
    decltype(root)(root).reset();
    live.time([&] { of_live = collect_cycles(); });
    root.reset();
    dead.time([&] { of_dead = collect_cycles(); });
  }
  state.counters = {{"live:scanned", static_cast<double>(of_live.scanned)},
                    {"live:us", live.per(1000)},
                    {"dead:scanned", static_cast<double>(of_dead.scanned)},
                    {"dead:us", dead.per(1000)}};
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
  state.counters = {{"automatic", automatic.per(size)}, {"manual", manual.per(size)}};
}

BENCHMARK(drop_a_context<true>)->Name("collect/with_types")->Iterations(21);
BENCHMARK(drop_a_context<false>)->Name("collect/without_types")->Iterations(21);
BENCHMARK(build_with_drops)->Name("collect/build_with_drops")->Iterations(11);

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) { return firn::bench::run(argc, argv); }
