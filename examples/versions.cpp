// The code of docs/versions.md.

#include <firn/history.h>
#include <firn/trailer_array.h>
#include <firn/vector.h>

#include <algorithm>
#include <array>
#include <cstddef>

#include "expect.h"

void backtrack() {
  const firn::trailer_array<int> board(64, 0);
  const firn::trailer_array<int> attempt = board.set(10, 1).set(20, 2);
  EXPECT(attempt[10] == 1);
  EXPECT(board[10] == 0);  // to take the attempt back, use the old version
}

void undoing() {
  firn::history<firn::vector<int>> edits;  // version 0 is an empty vector
  edits.commit({1});                       // version 1
  edits.commit({1, 2}, "pair");            // version 2, with a tag
  edits.undo();
  EXPECT(edits.current_number() == 1 && edits.at("pair").size() == 2);
}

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
  EXPECT(std::ranges::equal(log.numbers(), std::array{0U, 42U, 50U, 96U, 97U, 98U, 99U, 100U}));
}

int main() {
  backtrack();
  undoing();
  trailers();
  pruning();
}
