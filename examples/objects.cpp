// The code of docs/objects.md and docs/memory.md.

#include <firn/firn.h>

#include <memory_resource>
#include <string>
#include <vector>

#include "expect.h"

namespace {

struct city {
  std::string name;
  std::vector<firn::ref<city>> roads;
};

void lifecycle() {
  firn::ref<city> a = firn::make<city>("Oslo");
  firn::ref<city> b = firn::make<city>("Bergen");
  a.edit().roads.push_back(b);
  b.edit().roads.push_back(a);

  firn::frozen<city> oslo = firn::freeze(a);                 // freezes both cities
  firn::frozen<city> bergen = firn::freeze(oslo->roads[0]);  // only makes a handle
  EXPECT(firn::same_component(oslo, bergen));
  EXPECT(b.is_frozen());  // b.edit() would throw firn::frozen_error

  firn::ref<city> draft = firn::thaw(oslo);  // copies both cities
  draft.edit().name = "Christiania";
  firn::frozen<city> older = firn::freeze(draft);
  EXPECT(older->roads[0]->roads[0]->name == "Christiania" && oslo->name == "Oslo");

  firn::frozen<std::string> name(oslo, &oslo->name);  // keeps all of `oslo` alive
  EXPECT(*name == "Oslo");
}

void editing() {
  const firn::ref<city> hub = firn::make<city>();
  hub.edit().name = "Bodo";  // one statement
  hub.edit([](city& self) {  // anything longer
    for (const char* name : {"Narvik", "Tromso"}) self.roads.push_back(firn::make<city>(name));
  });
  EXPECT(hub->roads.size() == 2);
}

}  // namespace

int main() {
  std::pmr::synchronized_pool_resource resource;
  firn::set_memory_resource(&resource);

  lifecycle();
  editing();

  EXPECT(firn::stats().live_objects == 0);
  firn::set_memory_resource(nullptr);  // before `resource` goes; throws if anything is still alive
}
