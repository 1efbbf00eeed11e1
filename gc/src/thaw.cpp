// Thaw: copy the members of one component, and point the copies at each other.

#include <firn/gc/edge.h>
#include <firn/gc/errors.h>
#include <firn/gc/object.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <utility>
#include <vector>

namespace firn::detail {
namespace {

header* clone(header* original) {
  if (const auto copy = type_of(original).clone) return copy(original);
  throw frozen_error("firn: thaw() cannot copy " + type_name(original) +
                     ", which has no copy constructor");
}

class component_copy {
 public:
  explicit component_copy(header* root) : component_(representative(root)) {
    // The copies are not yet linked to each other, so they die by counting if one of these throws.
    add(root);
    for (std::size_t i = 0; i < copies_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
      header* copy = copies_[i].target();
      type_of(copy).trace(copy, [this](header*& target) {
        if (representative(target) == component_ && !copy_of_.contains(target)) add(target);
      });
    }
  }

  component_copy(const component_copy&) = delete;
  component_copy& operator=(const component_copy&) = delete;

  ~component_copy() {
    if (!half_linked_) return;
    // Cut the cycles, for the same end.
    redirect([](header* target) { return target->is_frozen() ? target : nullptr; });
  }

  header* link() && {
    half_linked_ = true;
    redirect([this](header* target) {
      const auto found = copy_of_.find(target);
      return found != copy_of_.end() ? found->second : target;
    });
    for (const edge<void>& copy : copies_) {
      if (const auto reindex = type_of(copy.target()).reindex) reindex(copy.target());
    }
    half_linked_ = false;
    return copies_.front().take();
  }

 private:
  void add(header* original) {
    copies_.push_back(edge<void>::adopt(clone(original)));
    copy_of_.emplace(original, copies_.back().target());
  }

  void redirect(absl::FunctionRef<header*(header*)> replacement) noexcept {
    for (const edge<void>& copy : copies_) {
      type_of(copy.target()).trace(copy.target(), [&](header*& target) {
        header* wanted = replacement(target);
        if (wanted == target) return;
        if (wanted != nullptr) retain(wanted);
        release(std::exchange(target, wanted));
      });
    }
  }

  header* component_;
  std::vector<edge<void>> copies_;
  // Not Abseil's, which a failed allocation leaves corrupt.
  boost::unordered_flat_map<header*, header*> copy_of_;
  bool half_linked_ = false;
};

}  // namespace

header* thaw(header* object) {
  const bool alone = (representative(object)->get() & bits::cyclic) == 0;
  return alone ? clone(object) : component_copy(object).link();
}

}  // namespace firn::detail
