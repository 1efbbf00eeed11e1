// The code of docs/collections.md.

#include <firn/freeze.h>
#include <firn/map.h>
#include <firn/sorted_map.h>
#include <firn/vector.h>

#include <algorithm>
#include <string>
#include <utility>

#include "expect.h"

void versions() {
  const firn::vector<int> one = {1, 2, 3};
  const firn::vector<int> two = one.push_back(4).set(0, 9);
  EXPECT(one == firn::vector{1, 2, 3} && two == firn::vector{9, 2, 3, 4});
}

void lifecycle() {
  firn::map_builder<std::string, int> b;
  b["retries"] = 3;                   // a builder is used like a standard container
  auto v1 = b.freeze();               // b stays usable
  auto v2 = v1.set("retries", 5);     // v1 is unchanged
  v2 = std::move(v2).set("wait", 1);  // the old v2 is given up, so this works in place
  EXPECT(*v1.get("retries") == 3 && v2.at("retries") == 5);

  int changes = 0;
  firn::diff(v1, v2, [&](const std::string& key, const int* before, const int* after) {
    changes += key == "wait" ? before == nullptr : *before != *after;
  });
  EXPECT(changes == 2 && v1.merge(v2) == v2);
}

void sequences() {
  const firn::vector<int> a = {1, 2, 3, 4};
  const firn::vector<int> b = a.drop(2) + a.take(2).push_front(0);  // [3, 4, 0, 1, 2]
  EXPECT(b.fold(0) == 10 && b.find(0) - b.begin() == 2);

  firn::vector_builder<int> draft = b.thaw();
  std::ranges::sort(draft);
  firn::diff(a, draft.freeze(), [](firn::index_range before, firn::index_range after) {
    EXPECT(before.empty() && after == firn::index_range{0, 1});
  });
}

void sorted() {
  const firn::sorted_map<std::string, int> ages = {{"cat", 3}, {"ant", 1}, {"bee", 2}};
  EXPECT(ages.nth(1).first == "bee" && ages.rank("c") == 2);
  EXPECT(ages.range("b", "d").size() == 2);
}

struct scope {
  firn::map_builder<std::string, firn::ref<scope>> names;
};

void cycle() {
  firn::ref<scope> global = firn::make<scope>();
  global.edit().names["self"] = global;
  const auto names = firn::freeze(global)->names.freeze();  // shares the builder's nodes
  EXPECT(names.at("self") == global);
}

int main() {
  versions();
  lifecycle();
  sequences();
  sorted();
  cycle();
}
