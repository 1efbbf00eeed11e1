// Built with counts of four bits. A count that overflows must stick: its object is then never
// freed, rather than freed early.

#include <firn/back_ref.h>
#include <firn/cycles.h>
#include <firn/freeze.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

namespace {

int deaths = 0;
int failures = 0;

struct knot {
  firn::ref<knot> next;
  ~knot() { ++deaths; }
};

enum class stage { never, before_copying, after_copying };

/// Whether a cycle of one dies after it has had `copies` more handles at once.
template <class Handle>
bool dies(std::size_t copies, stage frozen) {
  const int before = deaths;
  firn::ref<knot> root = firn::make<knot>();
  root.edit().next = root;
  firn::detail::keep_reachable(firn::detail::access::edge_of(root).target());
  if (frozen == stage::before_copying) firn::freeze_reachable(root);
  std::vector<Handle> handles(copies, root);
  if (frozen == stage::after_copying) firn::freeze_reachable(root);
  handles.clear();
  firn::collect_cycles();
  failures += deaths - before;  // It still has a handle.
  root.reset();
  firn::collect_cycles();
  return deaths != before;
}

}  // namespace

int main() {
  for (const stage frozen : {stage::never, stage::before_copying, stage::after_copying}) {
    for (std::size_t copies = 0; copies < 70; ++copies) {
      const bool strong = dies<firn::ref<knot>>(copies, frozen);
      const bool back = dies<firn::back_ref<knot>>(copies, frozen);
      // A back count that sticks keeps only the header of a mutable object.
      const bool right = copies <= 12
                             ? strong && back
                             : copies < 16 || (!strong && back == (frozen == stage::never));
      if (!right) std::printf("wrong with %zu copies, at stage %d\n", copies, int(frozen));
      failures += right ? 0 : 1;
    }
  }
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
