// A path-based search for strongly connected components. In its plain, recursive form:
//
//   visit(x):  if x is frozen:   nothing to do
//              if x is pending:  merge every open component above x's into x's
//              otherwise:        open a component {x}; visit each edge of x;
//                                if the top component still begins at x, it is complete
//
// Counts are exact beforehand, so a component's count is the sum of its members' less the edges
// among them. The real loop differs in three ways:
//
//   - `unexplored_` replaces the recursion. A component is complete when that stack has shrunk back
//     to where it stood when the component was opened.
//   - A pending object's `link` is its index in `pending_`, which takes the place of union-find.
//   - A *sole* object, one with a single reference, cannot be met twice and so cannot begin a
//     cycle. It is frozen on sight, with its parent in `link`, and opens nothing. Should a cycle
//     turn out to run through it, it is absorbed into the open component by way of those links.
//     Lists and trees are made of sole objects, and are frozen in a single pass.
//
// Invariants:
//   1. No count changes before its component is complete, so rolling back only restores flags.
//   2. A complete component reaches nothing but complete components.
//   3. On the path from the root, each object is either pending or a sole that looks frozen.

#include <firn/gc/checked.h>
#include <firn/gc/freezer.h>
#include <firn/gc/object_type.h>

#include <limits>

namespace firn::detail {
namespace {

constexpr std::size_t no_index = std::numeric_limits<std::size_t>::max();

void restore(header* object) noexcept { object->set(object->get() & bits::counts); }

void restore_path(header* object) noexcept {
  while (object != nullptr && object->is_frozen()) {
    header* parent = object->next();
    restore(object);
    object = parent;
  }
}

}  // namespace

inline void freezer::visit_sole(step next) {
  next.object->set(bits::sole_frozen);
  next.object->set_next(next.parent);
  type_of(next.object).scan(next.object, *this);
  if (back_edges_ != 0) merge(lowest_, next.object, back_edges_);
}

inline void freezer::visit_shared(step next) {
  const std::size_t index = pending_.size();
  const std::size_t height = unexplored_.size();
  pending_.push(next.object);
  next.object->set(next.object->get() | bits::marked);
  next.object->set_link(index);
  type_of(next.object).scan(next.object, *this);
  if (lowest_ < index) {
    merge(lowest_, next.parent, back_edges_ + 1);
  } else {
    boundaries_.push({next, index, height, back_edges_, soles_});
  }
}

/// There is an edge from `from`, or from its child, to the pending object at `index`.
inline void freezer::merge(std::size_t index, header* from, word internal_edges) noexcept {
  absorb_path(from);
  while (boundaries_.top().index > index) {
    const boundary merged = boundaries_.pop();
    internal_edges += merged.internal_edges + 1;
    absorb_path(merged.root.parent);
  }
  boundaries_.top().internal_edges += internal_edges;
}

/// A sole adds one reference and one internal edge to its component, so neither is counted.
inline void freezer::absorb_path(header* object) noexcept {
  while (object->is_frozen()) {
    header* parent = object->next();
    object->set(bits::one | bits::marked);
    object->set_next(soles_);
    soles_ = object;
    object = parent;
  }
}

inline void freezer::complete() noexcept {
  const boundary component = boundaries_.pop();
  header* root = component.root.object;
  header* members = nullptr;
  const auto enrol = [&](header* object) {
    object->set(member_of(root));
    object->set_next(members);
    members = object;
  };

  header* sole = soles_;
  while (sole != component.soles_below) {
    header* next = sole->next();
    enrol(sole);
    sole = next;
  }
  soles_ = sole;

  word count = 0;
  word all_states = 0;
  while (true) {
    header* object = pending_.pop();
    count += references(object->get());
    all_states |= object->get();
    if (object == root) break;
    enrol(object);
  }
  root->set_next(members);
  root->set(bits::frozen | (component.internal_edges != 0 ? bits::cyclic : 0) |
            ((all_states & bits::stuck) != 0 ? bits::endless
                                             : (count - component.internal_edges) * bits::one));
}

void freezer::run(header* root) {
  step next = {root, nullptr};
  try {
    do {
      const word state = next.object->get();
      if ((state & (bits::frozen | bits::marked)) == 0) [[likely]] {
        check_owner(next.object);
        back_edges_ = 0;
        lowest_ = no_index;
        // The root's one reference may be an edge of the graph, so it is never taken for a sole.
        if ((state & bits::counts) == bits::one && next.parent != nullptr) {
          visit_sole(next);
        } else {
          visit_shared(next);
        }
      } else if ((state & bits::frozen) == 0) {
        merge(next.object->link, next.parent, 1);
      }
      while (!boundaries_.empty() && boundaries_.top().height == unexplored_.size()) complete();
    } while (!unexplored_.empty() && (next = unexplored_.pop(), true));
  } catch (...) {
    roll_back(next);
    throw;
  }
}

void freezer::roll_back(step interrupted) noexcept {
  restore_path(interrupted.object);
  restore_path(interrupted.parent);
  while (!unexplored_.empty()) restore_path(unexplored_.pop().parent);
  while (!boundaries_.empty()) restore_path(boundaries_.pop().root.parent);
  while (!pending_.empty()) restore(pending_.pop());
  while (header* sole = soles_) {
    soles_ = sole->next();
    restore(sole);
  }
}

}  // namespace firn::detail
