// Rewrites a document from the leaves up, with a stack of its own.

#ifndef FIRN_SRC_VALUE_REWRITE_H_
#define FIRN_SRC_VALUE_REWRITE_H_

#include <firn/freeze.h>
#include <firn/value.h>

#include <concepts>
#include <cstddef>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "internals.h"

namespace firn::detail {

/// A member or element that is to be rewritten.
template <class Task>
struct subtask {
  std::string_view key;
  std::size_t index = 0;
  Task task;
  value result = {};
};

/// `base`, an array or an object, with the results in their places. Mutable, unless nothing
/// changed.
template <class Task>
value with_results(const value& base, std::span<const subtask<Task>> children) {
  const auto is_unchanged = [&](const subtask<Task>& child) {
    const value* old = base.is_array() ? base.find(child.index) : base.find(child.key);
    return old != nullptr && old->identical_to(child.result);
  };
  if (std::ranges::all_of(children, is_unchanged)) return base;
  if (base.is_array()) {
    array_box box{base.elements().thaw()};
    for (const auto& child : children) box.elements[child.index] = child.result;
    return value_access::open(value_access::tag::array, std::move(box));
  }
  object_box box{base.members().thaw()};
  for (const auto& child : children) box.members[child.key] = child.result;
  return value_access::open(value_access::tag::object, std::move(box));
}

/// `expand(task, children)` lists a task's subtasks. Once they have results, `finish(task,
/// children)` gives its own. The last of those is returned, perhaps mutable.
template <class Task, std::invocable<const Task&, std::vector<subtask<Task>>&> Expand,
          std::invocable<const Task&, std::span<const subtask<Task>>> Finish>
value rewrite(Task root, Expand expand, Finish finish) {
  struct frame {
    Task task;
    std::vector<subtask<Task>> children = {};
    std::size_t done = 0;
  };
  std::vector<frame> stack;
  for (Task next = root;;) {
    stack.push_back({next});
    expand(next, stack.back().children);
    while (stack.back().done == stack.back().children.size()) {
      value result = finish(stack.back().task, stack.back().children);
      stack.pop_back();
      if (stack.empty()) return result;
      stack.back().children[stack.back().done++].result = std::move(result);
    }
    next = stack.back().children[stack.back().done].task;
  }
}

[[nodiscard]] inline value sealed(value result) {
  freeze_reachable(result);
  return result;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_REWRITE_H_
