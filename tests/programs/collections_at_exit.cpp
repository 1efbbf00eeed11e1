// Collections, atoms and values in the constructors and destructors of globals and thread-locals.

#include <firn/atom.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/trailer_array.h>
#include <firn/value.h>

#include <cstdlib>
#include <thread>

namespace {

/// Never destroyed, so that the judge can read it.
union lasting {
  constexpr lasting() : held() {}
  ~lasting() {}  // NOLINT(modernize-use-equals-default): that would be deleted
  firn::atom<firn::vector<int>> held;
};

constinit lasting storage;
constinit auto& journal = storage.held;

void use_everything() {
  const auto array = firn::trailer_array<int>(3, 0).set(0, 1);
  const firn::value document = firn::value::object{{"n", firn::map<int, int>().set(1, 1).at(1)}};
  if (array.get(0) != *document.get<int>("/n")) std::abort();
  journal.update([](const firn::vector<int>& old) { return old.push_back(1); });
}

struct user {
  user() { use_everything(); }
  ~user() { use_everything(); }
};

struct judge {
  ~judge() {
    const bool all_ran = journal.load().size() == 8;
    journal.store({});
    std::_Exit(all_ran && firn::stats().live_objects == 1 ? EXIT_SUCCESS : EXIT_FAILURE);
  }
};

// The priorities put these before any initialiser of the library's, as either link order might.
[[gnu::init_priority(101)]] const judge last;
[[gnu::init_priority(102)]] const user first;
const user global;
thread_local const user local;

}  // namespace

int main() {
  std::thread([] { asm volatile("" : : "r"(&local)); }).join();
  asm volatile("" : : "r"(&local));
  return EXIT_FAILURE;  // The judge has the last word.
}
