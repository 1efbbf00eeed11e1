// The code of README.md.

#include <firn/firn.h>

#include <string>
#include <utility>
#include <vector>

#include "expect.h"

int main() {
  firn::map<std::string, firn::vector<int>> scores = {{"ann", {7, 9}}, {"bob", {4}}};
  const auto snapshot = scores;                 // a snapshot: O(1), and safe on any thread
  scores = firn::set_in(scores, "ann", 1, 10);  // a deep update: the snapshot still has 7, 9

  struct city {
    std::string name;
    std::vector<firn::ref<city>> roads;  // a ref is Firn's counted pointer
  };
  firn::ref<city> oslo = firn::make<city>("Oslo");
  oslo.edit().roads.push_back(firn::make<city>("Bergen", std::vector{oslo}));  // a cycle
  firn::frozen<city> atlas = firn::freeze(std::move(oslo));  // both cities are now immutable
  atlas.reset();                                             // and both are freed here

  EXPECT(snapshot.at("ann") == firn::vector{7, 9} && scores.at("ann") == firn::vector{7, 10});
  EXPECT(firn::identical(snapshot.at("bob"), scores.at("bob")));
  const auto objects_of_maps = firn::stats().live_objects;
  firn::collect_cycles();
  EXPECT(firn::stats().live_objects == objects_of_maps);  // No dead cycle was waiting.
}
