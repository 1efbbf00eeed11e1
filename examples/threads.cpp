// The code of docs/threads.md.

#include <firn/atom.h>
#include <firn/freeze.h>
#include <firn/immortal.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/reclaimer.h>
#include <firn/vector.h>
#include <firn/weak.h>

#include <chrono>
#include <string>
#include <thread>

#include "expect.h"

void sharing() {
  using routes = firn::map<std::string, int>;
  firn::atom<routes> table;

  const std::jthread worker([&] {
    EXPECT(table.wait_for_change(0, std::chrono::minutes(1)));
    const auto now = table.read();  // takes no lock
    EXPECT(now->at("/home") == 8080);
  });
  table.update([](const routes& old) { return old.set("/home", 8080); });

  firn::atom<routes>::reader cached(table);  // one for each thread
  EXPECT(cached->size() == 1);
}

void subscribing() {
  struct settings {
    int volume = 0;
    int brightness = 0;
  };
  firn::atom<settings> current;
  int calls = 0;
  const firn::subscription watch = current.subscribe(
      &settings::volume, [&](int before, int after) { calls += before != after ? 1 : 0; });

  current.store({.volume = 5, .brightness = 0});  // calls back with 0 and 5
  current.store({.volume = 5, .brightness = 9});  // does not, as the volume is the same
  EXPECT(calls == 1);
}

void deferring() {
  firn::reclaimer later;
  firn::vector<int> large(1'000'000, 0);
  {
    const firn::defer_release scope(later);
    large = {};  // O(1)
  }
  while (later.backlog() != 0) later.step(256);  // between requests, say
  EXPECT(firn::stats().live_objects == 0);
}

void lifetimes() {
  static const auto greeting = firn::immortalize(firn::make_frozen<std::string>("hello"));

  firn::frozen<std::string> page = firn::make_frozen<std::string>(*greeting);
  const firn::weak<std::string> cache = page;
  page.reset();
  EXPECT(!cache.lock());
}

int main() {
  sharing();
  subscribing();
  deferring();
  lifetimes();
}
