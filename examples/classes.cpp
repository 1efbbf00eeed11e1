// The code of docs/classes.md.

#include <firn/firn.h>

#include <atomic>
#include <string>
#include <utility>
#include <vector>

#include "expect.h"

class city {
 public:
  explicit city(std::string name) : name_(std::move(name)) {}
  void connect(firn::ref<city> other) { roads_.push_back(std::move(other)); }
  const std::string& name() const {
    ++*lookups_;
    return name_;
  }

 private:
  std::string name_;
  std::vector<firn::ref<city>> roads_;
  firn::shallow<std::atomic<int>> lookups_;  // stays writable
  FIRN_FIELDS(name_, roads_, lookups_);
};

struct shape {
  virtual ~shape() = default;
  firn::back_ref<shape> parent;
  FIRN_FIELDS(parent);
};

struct circle : shape {
  double radius = 1;
  FIRN_FIELDS(static_cast<const shape&>(*this), radius);
};

struct group : shape {
  std::vector<firn::ref<shape>> children;
  FIRN_FIELDS(static_cast<const shape&>(*this), children);
};

void hierarchy() {
  firn::ref<group> scene = firn::make<group>();
  scene.edit([&](group& self) {
    firn::ref<shape> child = firn::make<circle>();  // a circle, seen as a shape
    child.edit().parent = scene;
    self.children.push_back(child);
  });

  firn::frozen<shape> picture = firn::freeze(scene);  // freezes the circle too
  firn::ref<shape> draft = firn::thaw(picture);       // copies a group and a circle
  EXPECT(firn::dynamic_ref_cast<group>(draft)->children[0]->parent == draft);
  EXPECT(firn::dynamic_ref_cast<circle>(draft) == nullptr);

  firn::static_ref_cast<circle>(firn::static_ref_cast<group>(draft)->children[0]).edit().radius = 2;
  const firn::frozen<shape> edited = firn::freeze(draft);
  std::vector<std::string> paths;
  const auto note = [&](const firn::change& c) { paths.push_back(c.path()); };
  firn::changes(picture, edited, note, firn::as<circle>, firn::as<group>);
  EXPECT(paths == std::vector<std::string>{"/children/0/radius"});
}

namespace vendor {

class font {
  std::string family_ = "serif";
};

}  // namespace vendor

template <>
inline constexpr bool firn::is_leaf<vendor::font> = true;  // it holds no ref

int main() {
  hierarchy();
  {
    const firn::ref<city> oslo = firn::make<city>("Oslo");
    oslo.edit().connect(oslo);
    EXPECT(firn::freeze(oslo)->name() == "Oslo");
    EXPECT(firn::make_frozen<vendor::font>());
  }
  EXPECT(firn::stats().live_objects == 0);
}
