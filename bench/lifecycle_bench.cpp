// Allocate, freeze and dispose, in nanoseconds a node. Beside them: a plain marking pass over the
// same graph, and building and dropping a `shared_ptr` tree of the same size, from `malloc` and
// from a pool.

#include <firn/memory.h>

#include <string>
#include <vector>

#include "harness.h"
#include "lifecycle.h"
#include "shapes.h"

namespace firn::bench {
namespace {

/// The least that a tracing collector does: flips the mark of all that `root` reaches.
std::size_t flip_marks(const firn_heap::handle& root, std::vector<detail::header*>& work) {
  detail::header* first = detail::access::edge_of(root).target();
  const detail::word unvisited = first->get() & detail::bits::marked;
  const auto visit = [&](const auto& edge) {
    detail::header* target = edge.target();
    const detail::word state = target->get();
    if ((state & detail::bits::marked) != unvisited) return;
    target->set(state ^ detail::bits::marked);
    work.push_back(target);
  };
  std::size_t visited = 0;
  for (detail::for_each_edge(root, visit); !work.empty(); ++visited) {
    detail::header* next = work.back();
    work.pop_back();
    detail::for_each_edge(*next->payload<firn_heap::node>(), visit);
  }
  return visited;
}

void lifecycle(benchmark::State& state, shapes<firn_heap>::shape shape, std::size_t size) {
  samples allocate;
  samples mark;
  samples freezing;
  samples dispose;
  samples baseline;
  samples pooled;
  std::vector<detail::header*> work;
  std::size_t bytes = 0;
  for ([[maybe_unused]] auto iteration : state) {
    firn_heap::handle root;
    allocate.time([&] { root = shape.build(size); });
    freezing.time([&] { freeze_reachable(root); });
    dispose.time([&] { root.reset(); });

    baseline.time([&] { benchmark::DoNotOptimize(shapes<shared_heap>::tree(size)); });
    settle_malloc(size);
    pooled.time([&] { benchmark::DoNotOptimize(shapes<pooled_heap>::tree(size)); });

    // Marking gets a graph of its own, so that it does not warm the cache for the freeze.
    root = shape.build(size);
    bytes = stats().live_bytes;
    std::size_t marked = 0;
    mark.time([&] { marked = flip_marks(root, work); });
    flip_marks(root, work);
    freeze(std::move(root));
    if (marked != size || stats().live_objects != 0) {
      state.SkipWithError("the graph has the wrong size, or was not freed");
      return;
    }
  }
  const double total = allocate.per(size) + freezing.per(size) + dispose.per(size);
  report(state, total, baseline.per(size));
  report_bytes(state, bytes, size);
  state.counters["allocate"] = allocate.per(size);
  state.counters["freeze"] = freezing.per(size);
  state.counters["dispose"] = dispose.per(size);
  state.counters["pooled tree"] = pooled.per(size);
  state.counters["mark"] = mark.per(size);
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  for (const std::size_t size : {1'023U, 32'767U, 1'048'575U, 10'000'000U}) {
    for (const auto& shape : shapes<firn_heap>::all) {
      add("objects/" + std::string(shape.name) + "/" + std::to_string(size), "make_shared tree",
          iterations_for(size), [=](benchmark::State& state) { lifecycle(state, shape, size); });
    }
  }
  return run(argc, argv);
}
