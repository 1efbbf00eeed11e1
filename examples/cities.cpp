// The program on the first page of the README.

#include <firn/firn.h>

#include <iostream>
#include <string>
#include <thread>
#include <vector>

struct city {
  std::string name;
  std::vector<firn::ref<city>> roads;  // no base class, no trace function
};

firn::frozen<city> build() {
  firn::ref<city> oslo = firn::make<city>("Oslo");
  firn::ref<city> bergen = firn::make<city>("Bergen");
  oslo.edit().roads.push_back(bergen);
  bergen.edit().roads.push_back(oslo);  // a cycle
  return firn::freeze(oslo);            // immutable from here on, and safe on any thread
}

int main() {
  std::thread([oslo = build()] { std::cout << oslo->roads[0]->name << '\n'; }).join();
  return firn::stats().live_objects == 0 ? 0 : 1;  // the cycle went with its last handle
}
