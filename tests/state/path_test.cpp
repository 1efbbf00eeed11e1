#include <firn/path.h>
#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <variant>

#include "support/document.h"
#include "support/objects.h"

namespace firn::test::path_test {
namespace {

using namespace app;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Path = leak_checked;

template <class Work>
void expect_dead_end(const char* message, Work work) {
  EXPECT_THAT([&] { static_cast<void>(work()); },
              ThrowsMessage<std::out_of_range>(HasSubstr(message)));
}

TEST_F(Path, ReadsAndWritesThreeLevelsDown) {
  const document a = sample(5, 3);
  document b = update_in(a, &document::layers, 3, &layer::items, "k1", [](item& i) { i.x += 5; });
  EXPECT_EQ(*get_in(b, &document::layers, 3, &layer::items, "k1", &item::x), 6);
  const path items(&document::layers, 3, &layer::items);
  b = set_in(std::move(b), path(items, std::string("k1")), &item::x, 7);
  b = set_in(std::move(b), items, "new", item{9});
  b = erase_in(std::move(b), items, "k0");
  b = update_in(std::move(b), &document::title, [](auto& text) { text += "!"; });
  EXPECT_EQ(*get_in(b, &document::title), "title!");
  EXPECT_EQ(b.layers[3].items, (map<std::string, item>{{"k1", {7}}, {"k2", {2}}, {"new", {9}}}));
  EXPECT_EQ(get_in(b, items, "k0", &item::x), nullptr);
  EXPECT_EQ(get_in(b, &document::layers, -1), nullptr);
  EXPECT_EQ(erase_in(b, &document::layers, 0).layers, b.layers.drop(1));
  EXPECT_EQ(a, sample(5, 3));
}

TEST_F(Path, ASoleOwnerCopiesNothingAndASharedOneOnlyThePath) {
  const path weight(&document::layers, 150, &layer::items, "k7", &item::weight);
  document a = sample(200, 200);
  const std::size_t objects = live();
  probe::copies = 0;
  a = set_in(std::move(a), weight, 1);
  a = update_in(std::move(a), weight, [](probe& p) { ++p.value; });
  EXPECT_EQ(probe::copies, 0);
  EXPECT_EQ(live(), objects);

  const document b = set_in(a, weight, 3);
  EXPECT_LE(probe::copies, 64);
  EXPECT_LE(live(), objects + 6);
  EXPECT_TRUE(identical(a.layers[149].items, b.layers[149].items) && identical(a.title, b.title));
  EXPECT_EQ(get_in(a, weight)->value, 2);
}

TEST_F(Path, WritingWhatIsThereGivesAnIdenticalResult) {
  const document a = sample(100, 100);
  const path one(&document::layers, 3, &layer::items, "k4");
  EXPECT_TRUE(identical(set_in(a, one, &item::x, 4).layers, a.layers));
  EXPECT_TRUE(identical(set_in(document(a), one, item{4}).layers, a.layers));
  EXPECT_TRUE(identical(set_in(a, &document::layers, sample(100, 100).layers).layers, a.layers));
  EXPECT_TRUE(identical(update_in(a, one, [](item& i) { i.label = ""; }).layers, a.layers));
  EXPECT_TRUE(identical(erase_in(a, &document::layers, 3, &layer::items, "no").layers, a.layers));
  EXPECT_TRUE(identical(set_in(a, &document::title, "title").title, a.title));
}

struct by_id_alone {
  int id;
  std::string name;
  bool operator==(const by_id_alone& other) const { return id == other.id; }
};

class sealed {
 public:
  explicit sealed(int secret) : secret_(secret) {}
  bool operator==(const sealed& /*other*/) const { return true; }
  [[nodiscard]] int secret() const { return secret_; }

 private:
  int secret_;
};

TEST_F(Path, AWriteIsNotLostToALooseEquality) {
  const vector<by_id_alone> records = {{1, "a"}};
  EXPECT_EQ(set_in(records, 0, by_id_alone{1, "b"})[0].name, "b");
  const vector<sealed> secrets = {sealed(1)};
  EXPECT_EQ(set_in(secrets, 0, sealed(2))[0].secret(), 2);
  const vector<double> zero = {0.0};
  EXPECT_TRUE(std::signbit(set_in(zero, 0, -0.0)[0]));
  const value one = value::array{1};
  EXPECT_EQ(set_in(one, 0, 1.0)[0].type(), value_type::real);
}

TEST_F(Path, ABadStepNamesThePathAndChangesNothing) {
  document a = sample(5, 3);
  const document before = a;
  expect_dead_end("update_in(): /layers/3/items/a~1b is not there", [&] {
    return update_in(std::move(a), &document::layers, 3, &layer::items, "a/b", &item::x,
                     [](int& x) { ++x; });
  });
  expect_dead_end("set_in(): /layers/5 is not",
                  [&] { return set_in(std::move(a), &document::layers, 5, layer()); });
  expect_dead_end("erase_in(): /layers/-1 is not",
                  [&] { return erase_in(std::move(a), &document::layers, -1); });
  EXPECT_THROW((void)update_in(std::move(a), &document::layers, 1, &layer::depth,
                               [](probe& p) { p = 5, throw std::domain_error(""); }),
               std::domain_error);
  EXPECT_TRUE(identical(a.layers, before.layers) && *a.title == "title");
  EXPECT_EQ(before, sample(5, 3));

  const map<std::uint8_t, int> small = {{44, 1}};
  EXPECT_EQ(get_in(small, 300), nullptr);
  expect_dead_end("/300", [&] { return set_in(small, 300, 2); });
}

struct mixed {
  std::optional<int> maybe;
  std::variant<int, box<item>> either;
  std::vector<std::array<int, 2>> pairs;
  std::map<int, std::string> names;
  sorted_map<int, trailer_array<item>> boards;
  frozen<item> shared;
};

TEST_F(Path, PassesThroughStandardTypesAndTrailerArrays) {
  const mixed a{{}, item{1}, {{1, 2}}, {}, {{4, trailer_array<item>(3, item())}}, {}};
  expect_dead_end("/maybe is empty",
                  [&] { return update_in(a, &mixed::maybe, [](int& x) { ++x; }); });
  expect_dead_end("/either is not a int", [&] { return set_in(a, &mixed::either, as<int>, 1); });
  expect_dead_end("/shared is empty", [&] { return set_in(a, &mixed::shared, &item::x, 1); });
  expect_dead_end("/boards/4/3 is", [&] { return set_in(a, &mixed::boards, 4, 3, &item::x, 1); });

  mixed b = set_in(a, &mixed::maybe, 1);
  b = update_in(std::move(b), &mixed::maybe, [](std::optional<int>& x) { x = *x + 1; });
  b = set_in(std::move(b), &mixed::either, as<item>, &item::x, 5);
  b = set_in(std::move(b), &mixed::pairs, 0, 1, 7);
  b = set_in(std::move(b), &mixed::names, 3, "three");
  b = set_in(std::move(b), &mixed::boards, 4, 2, &item::x, 8);
  EXPECT_THAT(listed(a, b), ElementsAre("added /maybe", "changed /either/x", "changed /pairs/0/1",
                                        "added /names/3", "changed /boards/4/2/x"));
  EXPECT_EQ(*get_in(b, &mixed::maybe), 2);
  EXPECT_FALSE(erase_in(b, &mixed::maybe).maybe);
  EXPECT_TRUE(erase_in(b, &mixed::names, 3).names.empty());
  EXPECT_TRUE(erase_in(b, &mixed::pairs, 0).pairs.empty());
}

struct shape {
  virtual ~shape() = default;
  virtual void grow() {}
  back_ref<shape> parent;
  FIRN_FIELDS(parent);
};
struct circle : shape {
  void grow() override { ++radius; }
  int radius = 1;
  FIRN_FIELDS(static_cast<const shape&>(*this), radius);
};
struct group : shape {
  vector_builder<ref<shape>> children;
  map_builder<std::string, ref<shape>> named;
  FIRN_FIELDS(static_cast<const shape&>(*this), children, named);
};

TEST_F(Path, CopiesJustTheObjectsOnIt) {
  const ref<group> draft = make<group>();
  draft.edit().children = {make<circle>(), make<circle>()};
  const frozen<shape> a = freeze(draft);
  const path first(as<group>, &group::children, 0);
  frozen<shape> b = update_in(a, first, [](shape& s) { s.grow(); });
  EXPECT_EQ(*get_in(a, first, as<circle>, &circle::radius), 1);
  EXPECT_EQ(*get_in(b, first, as<circle>, &circle::radius), 2);
  EXPECT_EQ(get_in(b, as<group>, &group::children, 1), draft->children[1].get());
  EXPECT_EQ(set_in(a, first, as<circle>, &circle::radius, 1), a);
  expect_dead_end("/children/0 is not a ", [&] { return erase_in(a, first, first); });
  EXPECT_THROW((void)set_in(a, first, shape()), std::invalid_argument);

  const shape* address = get_in(b, first);
  b = set_in(std::move(b), first, as<circle>, &circle::radius, 3);
  EXPECT_EQ(get_in(b, first), address);
  const weak<shape> watcher = b;
  b = erase_in(std::move(b), first);
  EXPECT_FALSE(watcher.lock());
}

TEST_F(Path, CopiesAComponentAndKeepsItsCycles) {
  const ref<group> draft = make<group>();
  for (int i = 0; i < 3; ++i) {
    const ref<circle> child = make<circle>();
    if (i < 2) child.edit().parent = draft;
    draft.edit().children.push_back(child);
    draft.edit().named["c" + std::to_string(i)] = child;
  }
  const frozen<group> a = freeze(draft);
  for (const frozen<group>& b : {set_in(a, &group::children, 1, as<circle>, &circle::radius, 5),
                                 set_in(a, &group::named, "c1", as<circle>, &circle::radius, 5)}) {
    EXPECT_EQ(*get_in(b, &group::children, 1, as<circle>, &circle::radius), 5);
    EXPECT_TRUE(b->children[0]->parent.get() == b.get() && b->children[1]->parent.get() == b.get());
    EXPECT_TRUE(b->children[1] == b->named.at("c1") && b->children[2] == a->children[2]);
    EXPECT_EQ(component_size(b), component_size(a));
  }
  EXPECT_EQ(*get_in(a, &group::children, 1, as<circle>, &circle::radius), 1);
  EXPECT_EQ(set_in(a, &group::children, 1, as<circle>, &circle::radius, 1), a);
  expect_dead_end("/children/3", [&] { return erase_in(a, &group::children, 3); });
}

TEST_F(Path, FreezesWhatIsWrittenAndRefusesToPassThroughTheMutable) {
  vector<ref<int>> numbers = {make_frozen<int>(1)};
  const ref<int> fresh = make<int>(2);
  EXPECT_THROW((void)set_in(fresh, 3), frozen_error);
  EXPECT_THROW((void)std::move(numbers).modify(0, [&](ref<int>& r) { r = fresh, throw 0; }), int);
  EXPECT_TRUE(fresh.is_frozen());
  EXPECT_TRUE(set_in(numbers, 0, make<int>(4))[0].is_frozen());

  const ref<int> busy = make<int>(5);
  busy.edit([&](int& /*value*/) {
    EXPECT_THROW((void)std::move(numbers).modify(0, [&](ref<int>& r) { r = busy; }), frozen_error);
  });
  EXPECT_TRUE(!busy.is_frozen() && !numbers[0]);
}

TEST_F(Path, TheFunctionMayReadTheRootButNotKeepIt) {
  document a = sample(300, 3);
  a = set_in(std::move(a), &document::layers, 1, &layer::items, "k1", &item::label, "k2");
  a = update_in(std::move(a), &document::layers, 1, &layer::items, a.layers[1].items.at("k1").label,
                [&](item& i) { i.x = int(document(a).layers.size()); });
  EXPECT_EQ(a.layers[1].items.at("k2").x, 300);
  a = set_in(std::move(a), &document::layers, 2, a.layers[1]);
  EXPECT_EQ(a.layers[2], a.layers[1]);

  const auto refused = [&](auto misuse) {
    document own = sample(300, 3);
    document kept;
    EXPECT_THROW((void)update_in(std::move(own), &document::layers, 1, &layer::items, "k1",
                                 [&](item& i) { misuse(own, kept), i.x = 1; }),
                 frozen_error);
  };
  refused([](document& own, document& kept) { kept = own; });
  refused([](document& own, document& kept) { kept.layers = own.layers.set(200, {}); });
  refused([](document& own, document& kept) { kept.layers = {own.layers[1]}; });
  refused([](document& own, document& /*kept*/) { own = {}; });
}

TEST_F(Path, WorksOnAValue) {
  const value a = value::object{{"hosts", value::array{value::object{{"port", 80}}}},
                                {"alias", value::object{{"$ref", "#/hosts/0"}}}};
  value b = set_in(a, "hosts", 0, "port", 81);
  const value* port = get_in(b, "hosts", 0, "port");
  b = update_in(std::move(b), "hosts", 0, "port", [](value& v) { v = *v.as<int>() + 1; });
  EXPECT_TRUE(get_in(b, "hosts", 0, "port") == port && *port == 82);
  b = erase_in(set_in(std::move(b), "hosts", 0, "name", "x"), "alias");
  EXPECT_THAT(listed(a, b),
              ElementsAre("removed /alias", "added /hosts/0/name", "changed /hosts/0/port"));
  EXPECT_TRUE(identical(set_in(a, "hosts", 0, "port", 80), a));
  expect_dead_end("/hosts/port is not there", [&] { return set_in(a, "hosts", "port", 1); });

  const value linked = *link_refs(a);
  const value edited = set_in(linked, "alias", "port", 1);
  EXPECT_TRUE(edited["alias"]["port"] == 1 && edited["hosts"][0]["port"] == 80);
}

TEST_F(Path, EachCollectionHasOneLevelAsAMember) {
  const auto increment = [](item& i) { ++i.x; };
  EXPECT_EQ(vector<item>(2).modify(1, increment)[1].x, 1);
  EXPECT_EQ(trailer_array<item>(2, item()).modify(1, increment)[1].x, 1);
  EXPECT_EQ(box<item>().modify(increment)->x, 1);
  const sorted_map<std::string, item> named = {{"a", {}}};
  EXPECT_EQ(named.modify("a", increment).at("a").x, 1);
  EXPECT_THROW((void)named.modify("b", increment), std::out_of_range);
  EXPECT_THROW((void)vector<item>().modify(0, increment), std::out_of_range);
  EXPECT_THROW((void)set<int>{1}.modify(1, [](int& key) { ++key; }), std::invalid_argument);
  EXPECT_EQ(named.at("a").x, 0);
}

}  // namespace
}  // namespace firn::test::path_test
