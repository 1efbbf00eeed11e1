// The main thread collects at exit, also what globals drop as they are destroyed.

#include <firn/memory.h>
#include <firn/ref.h>

#include <cstdlib>

namespace {

struct knot {
  firn::ref<knot> next;
};

firn::ref<knot> cycle() {
  firn::ref<knot> self = firn::make<knot>();
  self.edit().next = self;
  return self;
}

struct last_to_go {
  ~last_to_go() { std::_Exit(firn::stats().live_objects == 0 ? EXIT_SUCCESS : EXIT_FAILURE); }
} const judge;

firn::ref<knot> global;

}  // namespace

int main() {
  global = cycle();
  cycle();
  return EXIT_FAILURE;  // The judge has the last word.
}
