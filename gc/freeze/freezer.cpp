// A path-based search for strongly connected components. In its plain, recursive form:
//
//   visit(x):  if x is frozen:   nothing to do
//              if x is pending:  merge every open component above x's into x's
//              otherwise:        open a component {x}; visit each edge of x;
//                                if the top component still begins at x, it is complete
//
// Counts are exact beforehand, so a component's count is the sum of its members' less the edges
// among them. The real loop differs in four ways:
//
//   - `unexplored_` replaces the recursion. A component is complete when that stack has shrunk back
//     to where it stood when the component was opened.
//   - A pending object's `link` is its index in `pending_`, which takes the place of union-find.
//   - A *sole* object, one with a single reference, cannot be met twice and so cannot begin a
//     cycle. It is frozen on sight, with its parent in `link`, and opens nothing. Should a cycle
//     turn out to run through it, it is absorbed into the open component by way of those links.
//     Lists and trees are made of sole objects, and are frozen in a single pass.
//   - An object that joins an open component is made a member of it there and then. Unless that
//     component later merges into another, there is no second pass over it either.
//
// Invariants:
//   1. `pending_` has what it takes to give each object of an open component its counts back.
//   2. A complete component reaches nothing but complete components.
//   3. On the path from the root, each object is in an open component, or a sole that looks frozen.
//   4. A member of an open component points at an object of it that is still pending.

#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/freeze/freeze_watch.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/gc/object/object_type.h>

namespace firn::detail {
namespace {

/// The search forgot whether the object was a candidate, so it becomes one if its type allows.
void restore(header* object) noexcept {
  const bool acyclic = place_of(object) == type_place::acyclic;
  object->set((object->get() & bits::counts) | (acyclic ? bits::exempt : bits::edited));
  if (!acyclic) note_drop(object);
}

void restore_path(header* object) noexcept {
  while (object != nullptr && object->get() == bits::sole_frozen) {
    header* parent = object->next();
    restore(object);
    object = parent;
  }
}

word component_state(word references, word internal_edges, word all_states) noexcept {
  const bool stuck = (all_states & bits::stuck) != 0;
  return bits::frozen | (internal_edges != 0 ? bits::cyclic : 0) |
         (stuck ? bits::endless : (references - internal_edges) * bits::one);
}

}  // namespace

void freezer::run(header* root) {
  const freeze_watch watch(root);
  if (root->is_frozen()) return;  // By a copy constructor that a checked build ran.
  next_ = {root, nullptr};
  try {
    while (next_.object != nullptr) type_of(next_.object).explore(*this);
  } catch (...) {
    roll_back();
    throw;
  }
  trim_candidates();
}

freezer::step freezer::backtrack_slowly() noexcept {
  while (!boundaries_.empty()) {
    if (boundaries_.top().height == unexplored_.size()) {
      complete();
      continue;
    }
    const step next = unexplored_.pop();
    const word state = next.object->get();
    if ((state & (bits::frozen | bits::marked)) == 0) return next;
    if (const header* pending = pending_for(next.object, state))
      merge(pending->link, next.parent, 1);
  }
  return {};
}

void freezer::merge_boundaries(std::size_t index) noexcept {
  while (boundaries_.top().index > index) {
    const boundary& merged = boundaries_.top();
    boundaries_.drop();
    boundary& component = boundaries_.top();
    component.references += merged.references;
    component.internal_edges += merged.internal_edges + 1;
    component.flags |= merged.flags;
    if (merged.members == nullptr) {
      enrol(merged.root.object, component);
    } else {
      component.flags |= untidy;
      merged.last->set_next(component.members);
      if (component.members == nullptr) component.last = merged.last;
      component.members = merged.members;
    }
    absorb_path(merged.root.parent, component);
  }
}

inline void freezer::complete() noexcept {
  boundary component = boundaries_.pop();
  header* root = component.root.object;
  if ((component.flags & untidy) != 0) {
    for (header* each = component.members; each != nullptr; each = each->next()) {
      prefetch_around(each);
      each->set(member_of(root));
    }
    while (pending_.size() > component.index + 1) {
      header* object = pending_.pop().object;
      prefetch_around(object);
      if (!object->is_frozen()) enrol(object, component);
    }
  }
  pending_.truncate(component.index);
  root->set_next(component.members);
  root->set(component_state(component.references, component.internal_edges, component.flags));
}

void freezer::roll_back() noexcept {
  // The object that was being visited may not have got as far as `pending_`.
  if ((next_.object->get() & (bits::frozen | bits::marked)) == 0) restore(next_.object);
  restore_path(next_.object);
  restore_path(next_.parent);
  while (!unexplored_.empty()) restore_path(unexplored_.pop().parent);
  while (!pending_.empty()) {
    const entry each = pending_.pop();
    if (each.object->is_frozen()) {
      each.object->set(each.state &
                       bits::counts);  // A member, which its chain is about to lead to.
    } else {
      restore(each.object);
    }
  }
  while (!boundaries_.empty()) {
    const boundary component = boundaries_.pop();
    restore_path(component.root.parent);
    for (header* rest = component.members; rest != nullptr;) {
      header* member = std::exchange(rest, rest->next());
      if (member->is_frozen()) member->set(bits::one);  // A sole.
      restore(member);
    }
  }
}

void freezer::freeze_component(std::span<header* const> objects, word internal_edges) noexcept {
  word count = 0;
  word all_states = 0;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    header* object = objects[i];
    const word state = object->get();
    if ((state & bits::listed) != 0) unlist(object);
    count += references(state);
    all_states |= state;
    object->set(member_of(objects.front()));
    object->set_next(i + 1 < objects.size() ? objects[i + 1] : nullptr);
  }
  objects.front()->set(component_state(count, internal_edges, all_states));
}

void freezer::freeze_as_group(header* root) {
  if (root->is_frozen()) return;
  const freeze_watch watch(root);
  if (root->is_frozen()) return;
  header* last = nullptr;
  word count = 0;
  word all_states = 0;
  word internal_edges = 0;
  const auto take_in = [&](header* object) {
    check_owner(object);
    const word state = object->get();
    if ((state & bits::listed) != 0) unlist(object);
    count += references(state);
    all_states |= state;
    object->set(member_of(root));
    object->set_next(nullptr);
    if (last != nullptr) last->set_next(object);
    last = object;
  };

  take_in(root);
  for (header* each = root; each != nullptr; each = each->next()) {
    type_of(each).trace(each, [&](header*& target, edge_kind /*kind*/) {
      if (drop_if_expired(target)) return;
      if (!target->is_frozen()) take_in(target);
      if (target->get() == member_of(root)) ++internal_edges;
    });
  }
  root->set(component_state(count, internal_edges, all_states));
  trim_candidates();
}

}  // namespace firn::detail
