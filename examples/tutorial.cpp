// The code of docs/tutorial.md: a drawing, with undo, and a thread that redraws what has changed.

#include <firn/firn.h>

#include <chrono>
#include <set>
#include <string>
#include <thread>

#include "expect.h"

struct item {
  int x = 0;
  int y = 0;
  bool operator==(const item&) const = default;
};

struct layer {
  firn::map<std::string, item> items;
  bool operator==(const layer&) const = default;
};

struct document {
  firn::box<std::string> title;
  firn::vector<layer> layers;
  bool operator==(const document&) const = default;
};

document moved(document doc, std::size_t layer_index, const std::string& name, int dx) {
  return firn::update_in(std::move(doc), &document::layers, layer_index, &layer::items, name,
                         [dx](item& it) { it.x += dx; });
}

void redraw(const document& shown, const document& latest, std::set<std::string>& dirty) {
  firn::changes(shown, latest, [&](const firn::change& change) {
    if (const std::string* name = change.key<std::string>()) {  // an item, or a part of one
      dirty.insert(*name);
      return;
    }
    for (const layer* whole : {change.before<layer>(), change.after<layer>()}) {
      if (whole == nullptr) continue;  // or else a layer that came or went
      for (const std::string& name : whole->items.keys()) dirty.insert(name);
    }
  });
}

int main() {
  document first;
  first.title = "Sketch";
  first.layers = {layer{{{"sun", {90, 10}}, {"hill", {0, 60}}}}, layer{{{"bird", {40, 20}}}}};

  const document second = moved(first, 1, "bird", 5);
  EXPECT(first.layers[1].items.at("bird").x == 40);   // the old version is as it was
  EXPECT(second.layers[1].items.at("bird").x == 45);  // and shares the rest with the new one
  EXPECT(firn::identical(first.layers[0].items, second.layers[0].items));

  firn::history<document> edits(first);
  edits.commit(second);
  edits.commit(firn::erase_in(edits.current(), &document::layers, 0, &layer::items, "sun"));
  edits.undo();
  edits.prune({.undo_steps = 100});  // frees what is further back
  EXPECT(edits.current() == second);

  firn::atom<document> state(first);
  std::set<std::string> dirty;
  std::jthread renderer([&, shown = first](const std::stop_token& stop) mutable {
    for (std::uint64_t version = 0; !stop.stop_requested() || version != state.version();) {
      if (!state.wait_for_change(version, std::chrono::milliseconds(10))) continue;
      const auto latest = state.read();  // takes no lock
      redraw(shown, *latest, dirty);
      shown = *latest;
      version = latest.version();
    }
  });

  std::string caption;
  const firn::subscription titles = state.subscribe(
      &document::title, [&](const firn::box<std::string>& title) { caption = *title; });

  state.store(edits.current());
  state.update([](const document& doc) { return firn::set_in(doc, &document::title, "Dawn"); });

  renderer.request_stop();
  renderer.join();
  EXPECT(dirty == std::set<std::string>{"bird"} && caption == "Dawn");

  redraw(first, firn::erase_in(first, &document::layers, 0), dirty);
  EXPECT(dirty.size() == 3);
}
