// Each awkward type through each feature, as a field, an element and a key. What must not compile
// is in compile_fail/descriptions.cpp.

#include <firn/save.h>
#include <gmock/gmock.h>

#include <fstream>
#include <random>
#include <set>
#include <sstream>

#include "support/awkward.h"
#include "support/objects.h"
#include "support/scratch_folder.h"

#if FIRN_HAS_CONFIG
#include <firn/config.h>
#endif

namespace firn::test::matrix_test {
namespace {

template <class Case>
struct document {
  using type = typename Case::type;

  type field = Case::make(99);
  vector<type> elements = {};
  map<type, int> keys = {};
};

/// The numbers that a document should hold.
struct model {
  int field = 0;
  std::vector<int> elements;
  std::map<int, int> keys;

  bool operator==(const model&) const = default;
};

template <class Case>
model model_of(const document<Case>& actual) {
  model found = {Case::number(actual.field), {}, {}};
  for (const auto& each : actual.elements) found.elements.push_back(Case::number(each));
  for (const auto& [key, mapped] : actual.keys) {
    found.keys[Case::number(key)] =
        actual.keys.at(Case::make(Case::number(key))) == mapped ? mapped : -1;
  }
  return found;
}

template <class Case>
document<Case> built_from(const model& wanted) {
  document<Case> made = {Case::make(wanted.field)};
  for (const int each : wanted.elements) made.elements = made.elements.push_back(Case::make(each));
  for (const auto& [key, mapped] : wanted.keys) made.keys = made.keys.set(Case::make(key), mapped);
  return made;
}

model full() {
  model all = {7, {}, {}};
  for (int n = 0; n < 70; ++n) all.elements.push_back(all.keys[n] = n);
  return all;
}

template <class T>
std::vector<std::string> paths_between(const T& before, const T& after) {
  std::vector<std::string> paths;
  changes(before, after, [&](const change& each) { paths.push_back(each.path()); });
  return paths;
}

template <class Case>
class Matrix : public leak_checked {};
TYPED_TEST_SUITE(Matrix, awkward::cases);

TYPED_TEST(Matrix, UpdatesLeaveOldVersionsAlone) {
  using type = document<TypeParam>;
  std::vector<std::pair<type, model>> versions = {{built_from<TypeParam>(full()), full()}};
  std::mt19937 random(26);  // NOLINT(cert-msc51-cpp)
  for (int round = 0; round < 60; ++round) {
    auto [next, wanted] = versions[random() % versions.size()];
    const auto n = static_cast<int>(random() % 100);
    const std::size_t index = random() % wanted.elements.size();
    if (round % 4 == 0) {
      wanted.elements[index] = n;
      next = set_in(next, &type::elements, index, TypeParam::make(n));
    } else if (round % 4 == 1) {
      wanted.keys[n] = round;
      next = set_in(next, &type::keys, TypeParam::make(n), round);
    } else if (round % 4 == 2) {
      wanted.keys.erase(n);
      next = erase_in(next, &type::keys, TypeParam::make(n));
    } else {
      wanted.field = n;
      next = set_in(next, &type::field, TypeParam::make(n));
    }
    versions.emplace_back(next, wanted);
    if (round % 3 == 0) versions.erase(versions.begin());
  }
  for (const auto& [actual, wanted] : versions) EXPECT_EQ(model_of(actual), wanted);
}

TYPED_TEST(Matrix, ChangesAreWhereToValueHasThem) {
  model edited = full();
  const auto before = built_from<TypeParam>(edited);
  EXPECT_THAT(paths_between(before, built_from<TypeParam>(edited)), ::testing::IsEmpty());

  edited.field = edited.elements[3] = 9;
  const auto after = built_from<TypeParam>(edited);
  const value ours = to_value(before);
  const value theirs = to_value(after);
  std::set<std::string> tops;
  for (const std::string& path : paths_between(before, after)) {
    ASSERT_TRUE(ours.lookup(path) != nullptr || theirs.lookup(path) != nullptr) << path;
    EXPECT_NE(ours.get(path).value_or("absent"), theirs.get(path).value_or("absent")) << path;
    tops.insert(path.substr(0, path.starts_with("/field") ? 6 : 11));
  }
  EXPECT_THAT(tops, ::testing::ElementsAre("/elements/3", "/field"));
}

TYPED_TEST(Matrix, EachKeyHasAPathOfItsOwn) {
  using type = document<TypeParam>;
  const type all = built_from<TypeParam>(full());
  type none = all;
  none.keys = {};
  const std::vector<std::string> paths = paths_between(none, all);
  EXPECT_EQ(std::set(paths.begin(), paths.end()).size(), 70);
  if (const value written = to_value(all); written["keys"].is_object()) {
    for (const std::string& path : paths) EXPECT_NE(written.lookup(path), nullptr) << path;
  }
  type one = none;
  one.keys = one.keys.set(TypeParam::make(7), 0);
  EXPECT_THAT(
      [&] {
        static_cast<void>(update_in(none, &type::keys, TypeParam::make(7), [](int& /*n*/) {}));
      },
      ::testing::ThrowsMessage<std::out_of_range>(
          ::testing::HasSubstr(paths_between(none, one).at(0) + " is not there")));
}

TYPED_TEST(Matrix, CollectionsCompare) {
  const auto a = built_from<TypeParam>(full());
  auto b = built_from<TypeParam>(full());
  EXPECT_TRUE(a.elements == b.elements && a.keys == b.keys);
  b.elements = b.elements.set(5, TypeParam::make(6));
  b.keys = b.keys.erase(TypeParam::make(5)).set(TypeParam::make(95), 5);
  EXPECT_FALSE(a.elements == b.elements || a.keys == b.keys);
  std::vector<std::size_t> found;
  diff(a.elements, b.elements,
       [&](index_range was, index_range /*is*/) { found = {was.first, was.last}; });
  EXPECT_THAT(found, ::testing::ElementsAre(5, 6));
}

TYPED_TEST(Matrix, ConvertsToAValueAndBack) {
  const value written = to_value(built_from<TypeParam>(full()));
  EXPECT_EQ((std::ostringstream() << written["field"]).str(), TypeParam::json);
  EXPECT_EQ(written["elements"][7], written["field"]);
  const auto back = written.as<document<TypeParam>>();
  ASSERT_TRUE(back.ok()) << back.status();
  EXPECT_EQ(model_of(*back), full());
}

#if FIRN_HAS_JSON && FIRN_HAS_CONFIG
std::string unquoted(const std::string& json) {
  return json.starts_with('"') ? json.substr(1, json.size() - 2) : json;
}

TYPED_TEST(Matrix, IsReadFromAConfig) {
  const scratch_folder folder;
  std::ofstream(folder / "all.json") << to_value(built_from<TypeParam>(full()));
  const auto opened = config<document<TypeParam>>::open(
      {.files = {folder / "all.json"}, .overrides = {"elements.0=" + unquoted(TypeParam::json)}});
  ASSERT_TRUE(opened.ok()) << opened.status();
  model wanted = full();
  wanted.elements[0] = 7;
  EXPECT_EQ(model_of(opened->load()), wanted);
}
#endif

TYPED_TEST(Matrix, IsSavedAndLoaded) {
  const auto back = decode<document<TypeParam>>(encode(built_from<TypeParam>(full())).value());
  ASSERT_TRUE(back.ok()) << back.status();
  EXPECT_EQ(model_of(*back), full());
}

}  // namespace
}  // namespace firn::test::matrix_test
