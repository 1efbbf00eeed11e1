// A module that contains its own Firn, and shows none of it to others.

#include <firn/cycles.h>
#include <firn/firn.h>
#include <firn/json.h>
#include <firn/memory.h>
#include <firn/save.h>

#include <string>

// Not in an unnamed namespace, so that both modules have the same symbols for it.
struct Room {
  firn::vector<std::string> names;
  firn::ref<Room> next;
};

namespace {

bool works() {
  firn::ref<Room> hall = firn::make<Room>();
  for (int i = 0; i < 1000; ++i) hall.edit().names = hall->names.push_back(std::to_string(i));
  hall.edit().next = hall;
  const auto copy = firn::decode<firn::frozen<Room>>(firn::encode(firn::freeze(hall)).value());
  const firn::value parsed = firn::json::parse(R"({"a": [1, {"b": 2}]})").value();
  return copy.value()->next->names[999] == "999" && parsed["a"][1]["b"] == 2;
}

}  // namespace

extern "C" bool use_firn() { return works() && firn::stats().live_objects == 0; }
