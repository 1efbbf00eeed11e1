// A container's own additions and removals are written before any change inside its children. So
// the path to a child is the one that it has in the new document.

#include <firn/patch.h>

#include "internals.h"

namespace firn {
namespace {

class differ {
 public:
  value run(const value& before, const value& after) && {
    visit(before, after);
    while (!work_.empty()) {
      const pending next = std::move(work_.back());
      work_.pop_back();
      path_.resize(next.parent_length);
      detail::append_token(path_, next.token);
      visit(*next.before, *next.after);
    }
    return std::move(operations_);
  }

 private:
  struct pending {
    const value* before;
    const value* after;
    std::size_t parent_length;
    std::string token;
  };

  void visit(const value& before, const value& after) {
    const std::size_t first_child = work_.size();
    if (value_access::both(value_access::tag::object, before, after)) {
      compare_objects(before, after);
    } else if (value_access::both(value_access::tag::array, before, after)) {
      compare_arrays(value_access::elements(before), value_access::elements(after));
    } else if (!same_.equal(before, after)) {
      emit("replace", path_, &after);
    }
    std::reverse(work_.begin() + static_cast<std::ptrdiff_t>(first_child), work_.end());
  }

  void compare_objects(const value& before, const value& after) {
    const auto& ours = detail::access::engine_of(value_access::members(before));
    ours.for_each_pair(detail::access::engine_of(value_access::members(after)),
                       [&](const auto* a, const auto* b) {
                         if (a == nullptr) {
                           emit("add", path_to(b->first), &b->second);
                         } else if (b == nullptr) {
                           emit("remove", path_to(a->first), nullptr);
                         } else if (!a->second.identical_to(b->second)) {
                           work_.push_back({&a->second, &b->second, path_.size(), a->first});
                         }
                         return true;
                       });
  }

  void compare_arrays(const vector_builder<value>& before, const vector_builder<value>& after) {
    const auto compare_gap = [&](index_range a, index_range b) {
      while (a.size() != b.size() && !a.empty() && !b.empty() &&
             same_.equal(before[a.last - 1], after[b.last - 1])) {
        --a.last;
        --b.last;
      }
      for (; !a.empty() && !b.empty(); ++a.first, ++b.first) {
        if (before[a.first].identical_to(after[b.first])) continue;
        work_.push_back({&before[a.first], &after[b.first], path_.size(), std::to_string(b.first)});
      }
      for (; !a.empty(); ++a.first) emit("remove", path_to(std::to_string(b.first)), nullptr);
      for (; !b.empty(); ++b.first) emit("add", path_to(std::to_string(b.first)), &after[b.first]);
      return true;
    };
    detail::for_each_gap(detail::access::engine_of(before).trees(),
                         detail::access::engine_of(after).trees(), detail::shape_for<value>,
                         compare_gap);
  }

  [[nodiscard]] std::string path_to(std::string_view token) const {
    std::string path = path_;
    detail::append_token(path, token);
    return path;
  }

  void emit(const char* name, const std::string& path, const value* operand) {
    value::object operation = {{"op", name}, {"path", path}};
    if (operand != nullptr) operation = std::move(operation).set("value", *operand);
    operations_ = std::move(operations_).push_back(std::move(operation));
  }

  detail::comparison same_{true};
  std::vector<pending> work_;
  std::string path_;
  value::array operations_;
};

}  // namespace

value diff(const value& before, const value& after) { return differ().run(before, after); }

}  // namespace firn
