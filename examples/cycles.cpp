// The code of docs/cycles.md.

#include <firn/back_ref.h>
#include <firn/cycles.h>
#include <firn/memory.h>
#include <firn/transfer.h>

#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "expect.h"

struct city {
  std::string name;
  std::vector<firn::ref<city>> roads;
};

struct folder {
  std::string name;
  firn::back_ref<folder> parent;
  std::vector<firn::ref<folder>> children;
};

template <>
inline constexpr bool firn::assume_acyclic<folder> = true;  // its refs never form a cycle

void collect() {
  {
    firn::ref<city> a = firn::make<city>("Oslo");
    a.edit().roads.push_back(firn::make<city>("Bergen", std::vector{a}));
  }
  const firn::cycle_report report = firn::collect_cycles();
  EXPECT(report.scanned == 2 && report.freed == 2);
}

void back_edges() {
  firn::ref<folder> root = firn::make<folder>("/");
  firn::ref<folder> home = firn::make<folder>("home", root);
  root.edit().children.push_back(home);
  EXPECT(home->parent->name == "/" && firn::check_back_edges(root).empty());

  root.reset();  // freed at once
  EXPECT(!home->parent);
}

void hand_over(firn::ref<city> draft) {
  firn::transfer parcel(std::move(draft));
  std::thread([&] { parcel.take().edit().name = "Trondheim"; }).join();
}

int main() {
  collect();
  back_edges();
  hand_over(firn::make<city>("Nidaros"));
  EXPECT(firn::stats().live_objects == 0);
}
