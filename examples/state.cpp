// The code of docs/state.md.

#include <firn/box.h>
#include <firn/changes.h>
#include <firn/path.h>
#include <firn/table.h>
#include <firn/vector.h>

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "expect.h"

struct circle {
  int radius;
};
struct label {
  std::string text;
};
struct figure {
  int id;
  std::variant<circle, label> look;
};
struct page {
  firn::table<figure> figures;
  std::optional<firn::box<page>> next;
};

void boxes_and_tables() {
  const firn::box<std::string> title = "Sketch";
  const auto longer = title.modify([](std::string& text) { text += " 2"; });
  EXPECT(*title == "Sketch" && *longer == "Sketch 2");

  firn::table<figure> figures = {{1, circle{5}}, {2, label{"one"}}};
  figures = figures.insert({2, label{"two"}});  // replaces the figure whose id is 2
  EXPECT(figures.size() == 2 && std::get<label>(figures.at(2).look).text == "two");
}

int main() {
  boxes_and_tables();

  const page a = {{{1, circle{5}}, {2, label{"one"}}}, page{}};
  const firn::path radius(&page::figures, 1, &figure::look, firn::as<circle>, &circle::radius);

  page b = firn::update_in(a, radius, [](int& r) { r *= 2; });
  b = firn::set_in(std::move(b), &page::next, &page::figures, 7, figure{7, circle{1}});
  b = firn::erase_in(std::move(b), &page::figures, 2);
  EXPECT(*firn::get_in(b, radius) == 10 && firn::get_in(b, &page::next, radius) == nullptr);

  std::vector<std::string> added;
  firn::changes(a, b, [&](const firn::change& c) {
    if (c.kind() == firn::change_kind::added) added.push_back(c.path());
    if (c.kind() == firn::change_kind::changed) EXPECT(c.after<figure>()->id == 1);
  });
  EXPECT(added == std::vector<std::string>{"/next/figures/7"});
}
