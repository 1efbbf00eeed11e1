// Uses each part of Firn in a program without exceptions or RTTI.

#include <firn/config.h>
#include <firn/firn.h>
#include <firn/store.h>
#include <firn/toml.h>
#include <firn/yaml.h>

#include <string>
#include <vector>

#include "expect.h"

namespace {

struct shape {
  shape() = default;
  shape(const shape&) = default;
  shape& operator=(const shape&) = default;
  virtual ~shape() = default;
  [[nodiscard]] virtual int corners() const { return 0; }
  firn::ref<shape> next;
  FIRN_FIELDS(next);
};

struct group : shape {
  [[nodiscard]] int corners() const override { return 4; }
  std::vector<firn::ref<shape>> children;
  FIRN_FIELDS(static_cast<const shape&>(*this), children);
};

struct plain_base {
  int id = 0;
};

struct plain_derived : plain_base {
  firn::ref<plain_base> peer;
  FIRN_FIELDS(static_cast<const plain_base&>(*this), peer);
};

struct document {
  firn::box<std::string> title;
  firn::map<std::string, firn::vector<int>> rows;
};

void hierarchies() {
  const auto make_cycle = [] {
    const firn::ref<group> made = firn::make<group>();
    made.edit().children.emplace_back(made);
    return firn::ref<shape>(made);
  };
  const firn::frozen<shape> kept = firn::freeze(make_cycle());
  EXPECT(firn::static_ref_cast<group>(firn::thaw(kept))->children[0]->corners() == 4);
  make_cycle();
  const firn::ref<plain_derived> plain = firn::make<plain_derived>();
  plain.edit().peer = plain;

  // A polymorphic class that is held by value is known to be just that class.
  const firn::vector<shape> shapes(2);
  EXPECT(firn::identical(firn::set_in(shapes, 1, shape()), shapes));
}

void state() {
  firn::atom<document> current({"a", {{"x", {1, 2}}}});
  const document before = current.load();
  std::string seen;
  const firn::subscription rows = current.subscribe([&](const document& old, const document& now) {
    firn::changes(old, now, [&](const firn::change& each) {
      if (each.after<int>() != nullptr && each.after<long>() == nullptr) seen += each.path();
    });
  });
  current.store(firn::set_in(before, &document::rows, "x", 1, 5));
  EXPECT(seen == "/rows/x/1");

  firn::history<firn::trailer_array<std::string>> versions(
      firn::trailer_array<std::string>(3, "a"));
  for (int i = 0; i < 100; ++i) versions.commit(versions.current().set(1, std::to_string(i)));
  EXPECT(versions.prune({.last = 1}) == 100 && versions.current().get(1) == "99");
  EXPECT(firn::dag<std::string>().add_edge("a", "b").reaches("a", "b"));
}

void bad_input_is_a_status() {
#if FIRN_HAS_YAML
  EXPECT(!firn::yaml::parse("[").ok());
#endif
#if FIRN_HAS_TOML
  EXPECT(!firn::toml::parse("a =").ok());
#endif
  EXPECT(!firn::value(1).as<document>().ok());
  EXPECT(!firn::config<document>::open({.overrides = {"rows.x=1,b"}}).ok());
  EXPECT(firn::config<document>::open({.overrides = {"rows.x=1,2"}})->read()->rows.size() == 1);
  EXPECT(!firn::store<document>::open("no such folder/a.store").ok());
}

}  // namespace

int main() {
  hierarchies();
  firn::collect_cycles();
  EXPECT(firn::stats().live_objects == 0);
  state();
  bad_input_is_a_status();
}
