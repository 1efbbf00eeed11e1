// A container's own additions and removals are written before any change inside its children. So
// the path to a child is the one that it has in the new document.
//
// A part that is shared needs operations for each path to it, and those can multiply. So once much
// work has gone into pairs that were met before, any more of them are replaced whole.

#include <firn/patch.h>
#include <firn/src/value/internals.h>

namespace firn {

using detail::value_access;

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
    if (should_enter(before, after)) {
      before.is_object()
          ? compare_objects(before, after)
          : compare_arrays(value_access::elements(before), value_access::elements(after));
    } else if (!same_.equal(before, after)) {
      emit("replace", path_, &after);
    }
    std::reverse(work_.begin() + static_cast<std::ptrdiff_t>(first_child), work_.end());
  }

  bool should_enter(const value& before, const value& after) {
    constexpr std::size_t most_repeated = 100'000;
    if (!value_access::both(value_access::tag::object, before, after) &&
        !value_access::both(value_access::tag::array, before, after))
      return false;
    if (entered_.emplace(detail::identity_of(before), detail::identity_of(after)).second)
      return true;
    if (repeated_ > most_repeated || same_.equal(before, after)) return false;
    repeated_ += before.size() + after.size() + (path_.size() / 16);
    return true;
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
    detail::access::engine_of(before).for_each_gap(detail::access::engine_of(after), compare_gap);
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

  detail::comparison same_{false};
  boost::unordered_flat_set<detail::node_pair> entered_;
  std::size_t repeated_ = 0;
  std::vector<pending> work_;
  std::string path_;
  value::array operations_;
};

}  // namespace

value diff(const value& before, const value& after) { return differ().run(before, after); }

}  // namespace firn
