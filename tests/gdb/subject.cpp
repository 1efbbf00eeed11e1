// For the pretty-printers to look at. Each `// NAME: REGEX` is what `print NAME` must show.

#include <firn/back_ref.h>
#include <firn/box.h>
#include <firn/dag.h>
#include <firn/freeze.h>
#include <firn/map.h>
#include <firn/sorted_set.h>
#include <firn/table.h>
#include <firn/trailer_array.h>
#include <firn/vector.h>

#include <string>

struct Knot {
  int id;
  firn::ref<Knot> next;
};

[[gnu::noinline]] void stop_here() { asm volatile(""); }

int main() {
  // open: mutable, count 2\) 0x.* -> \{id = 7, next = firn::ref \(mutable, count 2\) 0x[0-9a-f]+\}
  // $target($target(open).next).id: = 7$
  const firn::ref<Knot> open = firn::make<Knot>(7);
  open.edit().next = open;
  // expired: firn::back_ref \(null\)
  const firn::back_ref<int> expired = firn::make<int>(1);
  // closed: firn::frozen \(frozen, count 1\) 0x.* -> 42
  const firn::frozen<int> closed = firn::make_frozen<int>(42);

  // numbers: firn::vector of 4999 = \{0, 1, 3, 4, .*, 4998, 4999\}
  const auto numbers = firn::vector<long>(std::views::iota(0L, 5000L)).erase(2);
  // words: firn::vector of 2 = \{"one", "three"\}
  const auto words = firn::vector<std::string>{"one", "two"}.set(1, "three");
  // typed: firn::vector of 2001 = \{45 '-', 45 '-', 120 'x', 121 'y', 45 '-',
  const auto typed = firn::vector<char>(2000, '-').insert(2, 'x').insert(3, 'y').erase(4);
  // names: firn::map of 300 = .*\[299\] = "n299"
  firn::map<int, std::string> names;
  for (int i = 0; i < 300; ++i) names = names.set(i, "n" + std::to_string(i));
  // ordered: firn::sorted_set_builder of 500 = \{0, 1, 2, .*, 499\}
  const firn::sorted_set_builder<int> ordered(std::views::iota(0, 500));

  // title: firn::box of "abc"
  const firn::box<std::string> title = "abc";
  // knots: firn::table of 1 = \{\{id = 3,
  const firn::table<Knot> knots = {{3, nullptr}};

  // steps: firn::dag of 41 nodes and 40 edges = \{\[0\] = \{1, 2, 4, .*, 40\}, \[1\] = \{\},
  // .*\[41\] = \{2\}
  firn::dag<int> steps;
  for (int i = 1; i <= 40; ++i) steps = steps.add_edge(0, i);
  steps = steps.add_edge(41, 2).remove_node(3);

  // draft: firn::trailer_array_builder of 2 = \{"a", "b"\}
  // before: firn::trailer_array of 2 = \{"a", "b"\}
  // after: firn::trailer_array of 2 = \{"a", "d"\}
  const firn::trailer_array_builder<std::string> draft = {"a", "b"};
  const auto before = draft.freeze();
  const auto after = before.set(1, "c").set(1, "d");
  stop_here();
}
