// The code of docs/versions.md.

#include <firn/history.h>
#include <firn/trailer_array.h>
#include <firn/vector.h>

#include <cstddef>

#include "expect.h"

void trailers() {
  const firn::trailer_array<int> first(100, 0);
  firn::trailer_array<int> last = first;
  for (int i = 1; i <= 100'000; ++i) last = last.set(7, i);  // O(1) each
  last.collect();                                            // also runs by itself
  EXPECT(last.stats().deltas == 1);
  EXPECT(first.get(7) == 0 && last.get(7) == 100'000);

  const firn::trailer_view<int> cells = last.view();  // contiguous, and never changes
  EXPECT(firn::vector(cells).fold(0) == 100'000);
}

void pruning() {
  firn::history<firn::vector<int>> log;
  for (int i = 1; i <= 100; ++i) log.commit(log.current().push_back(i));
  log.tag(42, "release");
  log.undo();
  log.prune({.last = 5, .every = 50});  // tagged versions and the current one stay too
  EXPECT(log.size() == 8 && log.at("release").size() == 42 && log.current().back() == 99);
}

int main() {
  trailers();
  pruning();
}
