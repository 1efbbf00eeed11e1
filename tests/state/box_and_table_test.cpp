#include <firn/box.h>
#include <firn/table.h>
#include <gmock/gmock.h>

#include <variant>

#include "support/document.h"
#include "support/objects.h"

namespace firn::test::box_and_table_test {
namespace {

using namespace app;
using ::testing::ElementsAre;
using Box = leak_checked;
using Table = leak_checked;

struct tree {
  int key = 0;
  std::optional<box<tree>> left{};
  std::variant<std::monostate, box<tree>> right{};
  bool operator==(const tree&) const = default;
};

TEST_F(Box, ComparesOrdersAndHashesByValue) {
  const box<std::string> a = "abc";
  const box b = std::string("abc");
  EXPECT_TRUE(a == b && !identical(a, b) && a == "abc" && "abd" != a && a < "abd");
  EXPECT_TRUE(a < a.update([](const std::string& text) { return text + "d"; }));
  EXPECT_EQ(std::hash<box<std::string>>()(a), std::hash<box<std::string>>()(b));
  EXPECT_TRUE(set<box<std::string>>{a}.contains(b) && sorted_set<box<std::string>>{a}.contains(b));
  EXPECT_EQ(::testing::PrintToString(a), "abc");
  static_assert(sizeof(a) == 8);
}

TEST_F(Box, MakesRecursiveTypes) {
  const tree a{1, tree{2, tree{3}}, tree{4}};
  const tree b = set_in(a, &tree::left, &tree::left, &tree::key, 5);
  EXPECT_EQ(b, (tree{1, tree{2, tree{5}}, tree{4}}));
  EXPECT_TRUE(a != b && identical(std::get<1>(a.right), std::get<1>(b.right)));
}

TEST_F(Box, IsNeverNull) {
  box<std::string> text;
  EXPECT_TRUE(text->empty() && live() == 0);
  text = box<std::string>(std::in_place, 2U, 'x');
  const box taken = std::move(text);
  EXPECT_TRUE(text->empty() && *taken == "xx");

  const int number = 1;
  box<std::reference_wrapper<const int>> view = std::cref(number);
  const auto other = std::move(view);
  EXPECT_THROW((void)*view, std::invalid_argument);
  static_assert(!std::default_initializable<decltype(view)>);
}

TEST_F(Box, RefusesTheMutableAndWritesInPlaceForASoleOwner) {
  EXPECT_THROW(box<ref<int>>(make<int>(1)), frozen_error);
  box<item> own = item{1};
  const item* address = &*own;
  own = std::move(own).modify([](item& i) { ++i.x; });
  EXPECT_TRUE(&*own == address && own.modify([](item& i) { ++i.x; })->x == 3 && own->x == 2);
}

struct keeper {
  box<trailer_array<keeper>> array;
};

TEST_F(Box, ClosesNoCycleThroughATrailerArray) {
  const trailer_array<keeper> first(2, keeper());
  EXPECT_EQ(first.set(0, {first}).get(0).array->size(), 2U);
}

struct user {
  std::uint64_t id = 0;
  std::string mail{};
  probe age{};
  table<user> friends{};
  [[nodiscard]] std::string domain() const { return mail.substr(mail.find('@') + 1); }
  bool operator==(const user&) const = default;
};

TEST_F(Table, FindsRecordsByKeyAndInsertReplaces) {
  const table<user> a = {{1, "a@x"}, {2, "b@y"}, {1, "c@z"}};
  EXPECT_TRUE(a.size() == 2 && a.at(1).mail == "c@z" && a.get(3) == nullptr);
  const table<user> b = a.insert({2, "d@y"}).insert({3, "e@y"}).erase(1);
  EXPECT_THAT(listed(a, b),
              ::testing::UnorderedElementsAre("removed /1", "changed /2/mail", "added /3"));

  table_builder<user> draft = a.thaw();
  EXPECT_FALSE(draft.insert({2, "d@y"}).second);
  draft.update(3, [](const user& /*blank*/) { return user{3, "e@y"}; });
  draft.erase(1);
  EXPECT_EQ(draft.freeze(), b);

  const table<user, member_key<&user::mail>> by_mail(b);
  EXPECT_EQ(by_mail.at(std::string_view("e@y")).id, 3U);
  const table<user, member_key<&user::domain>> by_domain(a);
  EXPECT_EQ(set_in(by_domain, "y", &user::mail, "f@y").at("y").mail, "f@y");
  EXPECT_THROW((void)set_in(by_domain, "y", &user::mail, "f@w"), std::invalid_argument);
}

TEST_F(Table, ARecordIsUpdatedInPlaceButKeepsItsKey) {
  table<user> all = {{1}, {2}};
  all = set_in(std::move(all), 1, &user::friends, 5, user{5});
  probe::copies = 0;
  all = set_in(std::move(all), 1, &user::friends, 5, &user::age, 30);
  EXPECT_TRUE(probe::copies == 0 && *get_in(all, 1, &user::friends, 5, &user::age) == 30);
  EXPECT_THROW((void)set_in(std::move(all), all.at(2).id, &user::id, 7U), std::invalid_argument);
  EXPECT_THROW((void)set_in(std::move(all), 8, user{9}), std::invalid_argument);
  EXPECT_THROW((void)set_in(std::move(all), 2, user{9, "lost"}), std::invalid_argument);
  EXPECT_TRUE(all.at(2).mail.empty() && all.size() == 2 && all.at(2).id == 2);
}

TEST_F(Table, AKeyMayMoveWithinItsRecord) {
  using either = std::variant<std::string, std::pair<int, std::string>>;
  struct name_of {
    const std::string& operator()(const either& e) const {
      return e.index() == 0 ? std::get<0>(e) : std::get<1>(e).second;
    }
  };
  const std::string key(40, 'k');
  EXPECT_EQ(set_in(table<either, name_of>{key}, key, std::pair(1, key)).at(key).index(), 1U);
}

TEST_F(Table, FoldsAsMapsAndSetsDo) {
  const set<int> hashed(std::views::iota(0, 1000));
  const sorted_set<int> sorted(hashed);
  EXPECT_TRUE(hashed.fold(0) == 499'500 && sorted.fold(0) == 499'500 && set<int>().fold(1) == 1);
  std::vector<int> seen;
  EXPECT_TRUE(hashed.for_each_chunk(
      [&](std::span<const int> part) { seen.insert(seen.end(), part.begin(), part.end()); }));
  EXPECT_TRUE(std::ranges::equal(seen, hashed));
  EXPECT_FALSE(sorted.for_each_chunk([](std::span<const int> /*part*/) { return false; }));
  EXPECT_EQ((table<user>{{1}, {2}}.fold(0UL, [](auto sum, const user& u) { return sum + u.id; })),
            3U);
}

TEST_F(Table, BuildersHaveTheUpdatesOfTheirFrozenForms) {
  const auto twice = [](int x) { return (2 * x) + 1; };
  const vector<int> zeros(5);
  vector_builder<int> numbers = zeros.thaw();
  numbers.set(1, 3);
  numbers.update(1, twice);
  numbers.drop(1);
  numbers.take(2);
  numbers.take(9);
  EXPECT_THAT(numbers, ElementsAre(7, 0));
  EXPECT_THROW(numbers.set(2, 0), std::out_of_range);
  EXPECT_EQ(zeros.fold(0), 0);

  map_builder<std::string, int> named;
  named.set("a", 1);
  named.update("a", twice);
  named.update("b", twice);
  EXPECT_FALSE(named.update_if_exists("c", twice));
  EXPECT_EQ(named.freeze(), (map<std::string, int>{{"a", 3}, {"b", 1}}));

  trailer_array_builder<int> cells(2);
  cells.set(1, 2);
  cells.update(1, twice);
  EXPECT_THAT(cells, ElementsAre(0, 5));
}

}  // namespace
}  // namespace firn::test::box_and_table_test
