// What scripts/compile-time.sh compiles: a file that uses a vector and a map.

#include <firn/map.h>
#include <firn/vector.h>

#include <string>

struct person {
  std::string name;
  int age = 0;
  firn::vector<std::string> tags;
};

int main() {
  firn::vector<person> people;
  people = people.push_back({"Ada", 36, {}}).set(0, {"Grace", 85, {"navy"}});
  firn::map<std::string, person> by_name;
  by_name = by_name.set("Grace", people[0]).erase("Ada");

  int years = 0;
  for (const person& each : people) years += each.age;
  for (const auto& [name, each] : by_name) years -= each.age;
  return years;
}
