// Rewrites a document from the leaves up, with a stack of its own.

#ifndef FIRN_SRC_VALUE_REWRITE_H_
#define FIRN_SRC_VALUE_REWRITE_H_

#include <firn/freeze.h>
#include <firn/src/value/internals.h>
#include <firn/value.h>

#include <concepts>
#include <cstddef>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace firn::detail {

/// A member or element that is to be rewritten.
template <class Task>
struct subtask {
  std::string_view key;
  std::size_t index = 0;
  Task task;
  value result = {};
};

/// The link `base`, with `change` made to the members of its source and its target.
/// Mutable.
template <std::invocable<sorted_map_builder<std::string, value>&> Change>
value with_siblings(const value& base, Change change) {
  const auto changed = [&](const value& object) {
    object_box box{object.members().thaw()};
    change(box.members);
    return value_access::open(value_access::tag::object, std::move(box));
  };
  return value_access::open(
      value_access::tag::link,
      link_box{changed(base.link_source()),
               base.is_object() ? changed(base) : value_access::resolved(base)});
}

/// `base`, an array or an object, with the results in their places. Mutable, unless nothing
/// changed. A link with siblings stays one.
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
  const auto change = [&](auto& members) {
    for (const auto& child : children) members[child.key] = child.result;
  };
  if (has_siblings(base)) return with_siblings(base, change);
  object_box box{base.members().thaw()};
  change(box.members);
  return value_access::open(value_access::tag::object, std::move(box));
}

/// Tasks with one `identity()` have one result, unless its first is 0.
template <class T>
concept rewrite_task = requires(const T& task) {
  { task.identity() } -> std::same_as<node_pair>;
};

/// `expand(task, children)` lists a task's subtasks. Once they have results, `finish(task,
/// children)` gives its own. The last of those is returned, perhaps mutable.
template <rewrite_task Task, std::invocable<const Task&, std::vector<subtask<Task>>&> Expand,
          std::invocable<const Task&, std::span<const subtask<Task>>> Finish>
value rewrite(Task root, Expand expand, Finish finish) {
  struct frame {
    Task task;
    std::vector<subtask<Task>> children = {};
    std::size_t done = 0;
  };
  std::vector<frame> stack;
  boost::unordered_flat_map<node_pair, value> results;
  for (Task next = root;;) {
    const auto known = next.identity().first != 0 ? results.find(next.identity()) : results.end();
    if (known != results.end()) {
      stack.back().children[stack.back().done++].result = known->second;
    } else {
      stack.push_back({next});
      expand(next, stack.back().children);
    }
    while (stack.back().done == stack.back().children.size()) {
      value result = finish(stack.back().task, stack.back().children);
      const node_pair identity = stack.back().task.identity();
      stack.pop_back();
      if (stack.empty()) return result;
      if (identity.first != 0) results.emplace(identity, result);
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
