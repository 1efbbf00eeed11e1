// Misuses Firn in the way that its argument names; see same_message.sh.

#include <firn/dag.h>
#include <firn/freeze.h>
#include <firn/map.h>
#include <firn/path.h>
#include <firn/vector.h>

#include <cstdio>
#include <string_view>

struct counter {
  int count = 0;
};

namespace {

void misuse(std::string_view how) {
  const firn::vector<int> numbers = {1, 2};
  const firn::ref<counter> object = firn::make<counter>();
  if (how == "position") static_cast<void>(numbers.set(2, 0));
  if (how == "key") static_cast<void>(firn::map<int, int>().at(1));
  if (how == "frozen") static_cast<void>(firn::freeze(object)), object.edit().count = 1;
  if (how == "mutable") static_cast<void>(firn::vector<firn::ref<counter>>().push_back(object));
  if (how == "path") static_cast<void>(firn::set_in(numbers, 5, 0));
  if (how == "cycle") static_cast<void>(firn::dag<int>().add_edge(1, 2).add_edge(2, 1));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
#ifdef __cpp_exceptions
  try {
    misuse(argv[1]);
  } catch (const std::exception& error) {
    std::puts(error.what());
  }
#else
  misuse(argv[1]);
#endif
}
