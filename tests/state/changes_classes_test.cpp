// `changes` in objects that are held through a base class.

#include <firn/changes.h>
#include <gmock/gmock.h>

#include <memory>
#include <random>
#include <string>

#include "support/document.h"
#include "support/objects.h"

namespace firn::test::changes_classes_test {
namespace {

using app::listed;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ChangesInClasses = leak_checked;

struct group;

struct figure {
  virtual ~figure() = default;
  ref<group> parent;
  FIRN_FIELDS(parent);
};

struct named {
  std::string name;
  FIRN_FIELDS(name);
};

struct circle : named, virtual figure {
  long radius = 0;
  FIRN_FIELDS(static_cast<const named&>(*this), static_cast<const figure&>(*this), radius);
};

struct group : figure {
  std::vector<ref<figure>> children;
  FIRN_FIELDS(static_cast<const figure&>(*this), children);
};

/// One cycle, which shares no object with another drawing.
frozen<figure> drawing(const std::vector<long>& radii) {
  const ref<group> root = make<group>();
  for (const long radius : radii) {
    const ref<circle> added = make<circle>();
    added.edit().radius = radius;
    added.edit().parent = root;
    root.edit().children.emplace_back(added);
  }
  return freeze(root);
}

TEST_F(ChangesInClasses, OneEditInACycleIsOneChange) {
  const frozen<figure> a = drawing({1, 2, 3});
  const frozen<figure> b = drawing({1, 7, 3});
  int calls = 0;
  const auto check = [&](const change& c) {
    ++calls;
    EXPECT_EQ(c.index(), 1U);
    ASSERT_EQ(c.path(), "/children/1/radius");
    EXPECT_TRUE(c.before<circle>()->radius == 2 && *c.after<long>() == 7);
    EXPECT_EQ(c.after<figure>(), c.after<circle>());
    EXPECT_EQ(c.after<group>(), b.get());
  };
  changes(a, b, check, as<circle>, as<group>);
  EXPECT_EQ(calls, 1);
  EXPECT_THAT(listed(a, drawing({1, 2, 3}), as<circle>, as<group>), IsEmpty());
}

TEST_F(ChangesInClasses, AClassThatIsNotNamedCountsAsChanged) {
  const frozen<figure> a = drawing({1, 2});
  EXPECT_THAT(listed(a, drawing({1, 2}), as<circle>), ElementsAre("changed "));
  EXPECT_THAT(listed(a, drawing({1, 2}), as<group>),
              ElementsAre("changed /children/0", "changed /children/1"));
  EXPECT_THAT(listed<frozen<figure>>(a, make_frozen<circle>(), as<circle>, as<group>),
              ElementsAre("changed "));
  EXPECT_THAT(listed<frozen<figure>>(a, nullptr, as<group>), ElementsAre("removed "));
}

TEST_F(ChangesInClasses, FindsTheEditThatWasMadeToAModel) {
  std::mt19937 random(20);
  std::vector<long> radii = {-1, -2, -3};
  frozen<figure> last = drawing(radii);
  for (long step = 0; step < 100; ++step) {
    const std::size_t at = random() % radii.size();
    const auto place = radii.begin() + static_cast<std::ptrdiff_t>(at);
    std::string expected = " /children/" + std::to_string(at);
    if (const auto choice = random() % 4; choice == 0) {
      *place = step;
      expected = "changed" + expected + "/radius";
    } else if (choice == 1 && radii.size() > 1) {
      radii.erase(place);
      expected = "removed" + expected;
    } else {
      radii.insert(place, step);
      expected = "added" + expected;
    }
    const frozen<figure> next = drawing(radii);
    ASSERT_THAT(listed(last, next, as<circle>, as<group>), ElementsAre(expected)) << step;
    last = next;
  }
}

TEST_F(ChangesInClasses, AnUnlistedMemberIsNotTakenForATable) {
  struct ring : circle {
    long hole = 0;
    FIRN_FIELDS(static_cast<const circle&>(*this));
  };
  ring wide;
  wide.hole = 1;
  EXPECT_THAT(listed<frozen<figure>>(make_frozen<ring>(), make_frozen<ring>(wide), as<ring>),
              ElementsAre("changed "));
}

TEST_F(ChangesInClasses, SeesPastAPlainBaseAndAUniquePointer) {
  const auto of_radius = [](long radius) {
    circle made;
    made.radius = radius;
    return made;
  };
  const frozen<named> small = make_frozen<circle>(of_radius(1));
  const frozen<named> large = make_frozen<circle>(of_radius(2));
  EXPECT_THAT(listed(small, large, as<circle>), ElementsAre("changed /radius"));

  const auto owned = [&](long radius) -> std::unique_ptr<const figure> {
    return std::make_unique<circle>(of_radius(radius));
  };
  EXPECT_THAT(listed(owned(1), owned(2), as<circle>), ElementsAre("changed /radius"));
  EXPECT_THAT(listed(owned(1), owned(1), as<circle>), IsEmpty());
}

}  // namespace
}  // namespace firn::test::changes_classes_test
