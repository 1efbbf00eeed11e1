// Freeze: find the strongly connected components of what is not yet frozen, and give each a count.
// After Parkinson, Clebsch and Wrigstad, "Reference Counting Deeply Immutable Data Structures with
// Cycles". freezer.cpp explains the algorithm.

#ifndef FIRN_GC_FREEZE_FREEZER_H_
#define FIRN_GC_FREEZE_FREEZER_H_

#include <firn/gc/cycles/collector.h>
#include <firn/gc/heap/page_stack.h>
#include <firn/gc/object/back_edge.h>
#include <firn/gc/object/checked.h>
#include <firn/gc/object/header.h>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

namespace firn::detail {

class freezer {
 public:
  /// Freezes all that `root` reaches. If it throws, the finished components stay frozen, and all
  /// other objects are as they were. It freezes nothing if it would reach the object of an
  /// `edit(f)`.
  static void freeze(header* root) {
    if (!root->is_frozen()) freezer().run(root);
  }

  /// The same, but all that it freezes becomes one component. Needs no memory, except inside
  /// `edit(f)`.
  static void freeze_as_group(header* root);

  /// Freezes objects that are known to be one component, with `internal_edges` among them and
  /// none to another mutable object. It traces nothing. The first is the representative.
  static void freeze_component(std::span<header* const> objects, word internal_edges) noexcept;

  /// Goes on with the search for as long as it meets objects of one type. Instantiated for each
  /// type, so that its edges inline and the next object stays in a register.
  template <class Type>
  [[FIRN_DETAIL_FLATTEN]] void explore() {
    header* object = next_.object;
    const word type = object->type;
    do {
      if (header* child = visit<Type>(object, next_.parent)) {
        next_.parent = object;
        next_.object = object = child;
      } else {
        backtrack();
        object = next_.object;
      }
    } while (object != nullptr && object->type == type);
  }

 private:
  struct step {
    header* object;
    header* parent;
  };

  /// A component that may still grow, or merge into the one below it.
  struct boundary {
    step root;
    std::size_t index;   // Where the root is in `pending_`.
    std::size_t height;  // The component is complete when `unexplored_` is this size again.
    word references;     // To its objects, but for soles.
    word internal_edges;
    word flags;       // The states of its objects, or-ed together, and `untidy`.
    header* members;  // A chain of those that point at a root already.
    header* last;
  };

  /// Some object of the component does not point at its root.
  static constexpr word untidy = bits::dead;

  static constexpr std::size_t nowhere = std::numeric_limits<std::size_t>::max();

  struct entry {
    header* object;
    word state;  // As it was, since a member loses its counts.
  };

  /// The pending object that stands for one which the search has been to. Null if that is frozen.
  static const header* pending_for(const header* object, word state) noexcept {
    if ((state & bits::frozen) == 0) return object;
    if ((state & bits::tag) != bits::member) return nullptr;
    return address_in(state)->is_frozen() ? nullptr : address_in(state);
  }

  static word distance(const header* a, const header* b) noexcept {
    const word forward = reinterpret_cast<word>(a) - reinterpret_cast<word>(b);
    return std::min(forward, -forward);
  }

  /// Enters an object that is new to the search. Returns one child that is new too, if there is
  /// any, and leaves the others in `unexplored_`.
  template <class Type>
  header* visit(header* object, header* parent) {
    check_owner(object);
    const word state = object->get();
    if ((state & bits::listed) != 0) unlist(object);
    // The root's one reference may be an edge of the graph, so it is never taken for a sole.
    const bool sole = (state & bits::counts) == bits::one && parent != nullptr;
    return sole ? enter<Type, true>(object, parent, state)
                : enter<Type, false>(object, parent, state);
  }

  template <class Type, bool Sole>
  header* enter(header* object, header* parent, word state) {
    if constexpr (Sole) {
      object->set(bits::sole_frozen);
      object->set_next(parent);
    }

    header* child = nullptr;
    std::size_t deferred = 0;
    word internal_edges = 0;
    std::size_t lowest = nowhere;
    Type::for_each_edge(object, [&](const auto& edge) {
      if (drop_if_expired(edge)) return;
      header* target = edge.target();
      const word seen = target->get();
      if (!Sole && target == object) [[unlikely]] {
        ++internal_edges;
      } else if ((seen & (bits::frozen | bits::marked)) == 0) {
        if (child != nullptr) {
          // Taking the nearer child first retraces the order of allocation, forwards or backwards.
          if (distance(child, object) < distance(target, object)) [[unlikely]]
            std::swap(child, target);
          unexplored_.push({child, object});
          ++deferred;
        }
        child = target;
      } else if (const header* pending = pending_for(target, seen)) {
        lowest = std::min<std::size_t>(lowest, pending->link);
        ++internal_edges;
      }  // A frozen target's count has included this edge all along.
    });

    if constexpr (Sole) {
      if (internal_edges != 0) merge(lowest, object, internal_edges);
      return child;
    }
    pending_.push({object, state});
    if (lowest != nowhere) {
      boundary& component = merge(lowest, parent, internal_edges + 1);
      component.references += references(state);
      component.flags |= state;
      enrol(object, component);
    } else {
      const std::size_t index = pending_.size() - 1;
      object->set((state & bits::counts) | bits::marked);
      object->set_link(index);
      boundaries_.push({{object, parent},
                        index,
                        unexplored_.size() - deferred,
                        references(state),
                        internal_edges,
                        state,
                        nullptr,
                        nullptr});
    }
    return child;
  }

  /// Moves `next_` to the next object that is new to the search, or to null at its end.
  void backtrack() noexcept {
    if (boundaries_.top().height != unexplored_.size() &&
        (unexplored_.top().object->get() & (bits::frozen | bits::marked)) == 0) [[likely]] {
      next_ = unexplored_.pop();
    } else {
      next_ = backtrack_slowly();
    }
  }

  /// There is an edge from `from`, or from its child, to the pending object at `index`.
  boundary& merge(std::size_t index, header* from, word internal_edges) noexcept {
    if (boundaries_.top().index > index) merge_boundaries(index);
    boundary& component = boundaries_.top();
    absorb_path(from, component);
    component.internal_edges += internal_edges;
    return component;
  }

  static void enrol(header* object, boundary& component) noexcept {
    object->set(member_of(component.root.object));
    object->set_next(component.members);
    if (component.members == nullptr) component.last = object;
    component.members = object;
  }

  /// A sole adds one reference and one internal edge to its component, so neither is counted.
  static void absorb_path(header* object, boundary& component) noexcept {
    while (object->get() == bits::sole_frozen)
      enrol(std::exchange(object, object->next()), component);
  }

  void run(header* root);
  step backtrack_slowly() noexcept;
  void merge_boundaries(std::size_t index) noexcept;
  void complete() noexcept;
  void roll_back() noexcept;

  step next_ = {};  // The object being visited, or to be visited next.
  page_stack<step> unexplored_;
  page_stack<entry> pending_;
  page_stack<boundary> boundaries_;
};

}  // namespace firn::detail

#endif  // FIRN_GC_FREEZE_FREEZER_H_
