// A lambda-calculus reducer and partial evaluator whose graphs have cycles but need no collector,
// after T. H. Axford, "Reference Counting of Cyclic Graphs for Functional Programs".

#include <firn/memory.h>

#include <iostream>

#include "graph.h"

int main() {
  using namespace lambda;
  const expr x = name("x"), y = name("y");
  const expr power = name("power"), even = name("even"), odd = name("odd");
  const expr y_to_the_x =
      when(equal(x, 0), 1, when(is_even(x), square(power(x / 2, y)), y * power(x - 1, y)));
  const definitions program = {
      {"power", fn("x", fn("y", y_to_the_x))},
      {"even", fn("x", when(equal(x, 0), 1, odd(x - 1)))},
      {"odd", fn("x", when(equal(x, 0), 0, even(x - 1)))},
  };

  for (const expr& source : {power(5, 21), power(6, unknown("z")), even(10) + odd(7)}) {
    const term root = link(source, program);
    std::cout << to_string(root) << " => " << to_string(reduce(root)) << '\n';
  }
  std::cout << firn::stats().live_objects << " live objects, " << firn::cycle_stats().collections
            << " collections\n";
}
