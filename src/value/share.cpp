// `share_unchanged`: pairs the parts of two documents by key or by position, and works from the
// leaves up. An array or an object is taken from the previous one if all its parts were, and it has
// the same size.

#include <firn/src/value/rewrite.h>
#include <firn/value.h>

namespace firn {

using detail::value_access;

namespace {

struct versions {
  const value* previous;
  const value* next;

  [[nodiscard]] bool both(value_access::tag kind) const {
    return value_access::both(kind, *previous, *next) && !previous->identical_to(*next);
  }
  [[nodiscard]] detail::node_pair identity() const noexcept {
    const detail::word old = detail::identity_of(*previous);
    return {old != 0 ? detail::identity_of(*next) : 0, old};
  }
};

using paired_child = detail::subtask<versions>;

/// Pairs elements from the front; and from the back, as far as they are equal, if the size changed.
void pair_elements(const versions& arrays, detail::comparison& same,
                   std::vector<paired_child>& children) {
  const auto& before = value_access::elements(*arrays.previous);
  const auto& after = value_access::elements(*arrays.next);
  std::size_t old_end = before.size();
  std::size_t new_end = after.size();
  while (old_end != new_end && std::min(old_end, new_end) > 0 &&
         same.equal(before[old_end - 1], after[new_end - 1])) {
    --old_end;
    --new_end;
    children.push_back({{}, new_end, {&before[old_end], &before[old_end]}});
  }
  for (std::size_t i = 0; i < std::min(old_end, new_end); ++i) {
    children.push_back({{}, i, {&before[i], &after[i]}});
  }
}

}  // namespace

value share_unchanged(const value& previous, const value& next) {
  detail::comparison same(true);
  const auto expand = [&](const versions& pair, std::vector<paired_child>& children) {
    if (pair.both(value_access::tag::array)) pair_elements(pair, same, children);
    if (!pair.both(value_access::tag::object)) return;
    for (const auto& [key, member] : value_access::members(*pair.next)) {
      if (const value* old = pair.previous->find(key)) children.push_back({key, 0, {old, &member}});
    }
  };
  const auto finish = [&](const versions& pair, std::span<const paired_child> children) {
    if (!pair.both(value_access::tag::array) && !pair.both(value_access::tag::object)) {
      return same.equal(*pair.previous, *pair.next) ? *pair.previous : *pair.next;
    }
    const bool unchanged = children.size() == pair.previous->size() &&
                           children.size() == pair.next->size() &&
                           std::ranges::all_of(children, [](const paired_child& child) {
                             return child.result.identical_to(*child.task.previous);
                           });
    return unchanged ? *pair.previous : detail::with_results(*pair.next, children);
  };
  return detail::sealed(detail::rewrite(versions{&previous, &next}, expand, finish));
}

}  // namespace firn
