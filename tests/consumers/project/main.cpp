// Freezes and drops a cycle, then prints the build mode that reached this file.

#include <firn/freeze.h>
#include <firn/memory.h>

#include <iostream>
#include <string>
#include <vector>

namespace {

struct City {
  std::string name;
  std::vector<firn::ref<City>> roads;
};

bool cycle_freezes_into_one_component() {
  const firn::ref<City> a = firn::make<City>("Oslo");
  const firn::ref<City> b = firn::make<City>("Bergen");
  a.edit().roads.push_back(b);
  b.edit().roads.push_back(a);

  const firn::frozen<City> oslo = firn::freeze(a);
  const firn::frozen<City> bergen = firn::freeze(oslo->roads[0]);
  return bergen->name == "Bergen" && firn::same_component(oslo, bergen) &&
         firn::stats().live_objects == 2;
}

}  // namespace

int main() {
  if (!cycle_freezes_into_one_component()) {
    std::cerr << "the cycle did not freeze into one component of two objects\n";
    return 1;
  }
  if (firn::stats().live_objects != 0) {
    std::cerr << "the cycle outlived its handles\n";
    return 1;
  }
#ifdef FIRN_CHECKED
  std::cout << "checked\n";
#else
  std::cout << "unchecked\n";
#endif
}
