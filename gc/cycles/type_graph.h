// The graph of types: which types of object can own which others.
//
// A cycle of objects lies within one strongly connected component of this graph. So a type that is
// on no cycle of types needs no cycle collection, and a search for a cycle can stop at the edge of
// its component. The idea is from "Using type information in cyclic reference counting".
//
// A type is placed when its first object is made, together with all the types it reaches. One that
// has an edge to an incomplete type, or to a base class, is *open*: it might be on a cycle with
// anything, since a derived class can turn up at any time. So is all that reaches an open type.
//
// A polymorphic class is taken for a base from the start. Any other becomes one when a handle to it
// first points at a derived object, and that opens types which already have objects. Those were
// born `exempt`, and stay so until a scan meets them. But a cycle through them also runs through
// such a derived object, which `note_seen_as_base` makes a candidate.

#ifndef FIRN_GC_CYCLES_TYPE_GRAPH_H_
#define FIRN_GC_CYCLES_TYPE_GRAPH_H_

#include <firn/gc/cycles/components.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/trace/owned.h>
#include <firn/gc/trace/survey.h>
#include <firn/traits.h>

#include <atomic>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace firn::detail {

struct type_facts;

/// A type, in one module. Calling it tells what the compiler knows.
using type_node = type_facts (*)();

struct type_facts {
  const char* mangled_name;
  std::vector<type_node> targets;  // Null for a type that is not known.
};

template <class T>
type_facts facts_of();

template <class T, class... Open>
void list_targets(std::vector<type_node>& targets) {
  if constexpr (is_edge<T>) {
    using target = typename T::target_type;
    // Translation units may disagree here. Either answer is safe, since "open" assumes nothing.
    if constexpr (requires { sizeof(target); }) {
      targets.push_back(facts_of<target>);
      if constexpr (open_class<target> && !assume_acyclic<target>) targets.push_back(nullptr);
    } else {
      targets.push_back(nullptr);
    }
  } else if constexpr (!surveyed<T>.complete) {
    targets.push_back(nullptr);
  } else if constexpr (is_back_edge<T> || (std::is_same_v<T, Open> || ...) || !surveyed<T>.edges) {
    return;
  } else if constexpr (node_owner<T>) {
    targets.push_back(facts_of<collection_node<typename T::traced_element>>);
  } else if constexpr (dynamic_owner<T>) {
    targets.push_back(nullptr);
  } else {
    [&]<class... Parts>(type_list<Parts...>) {
      (list_targets<std::remove_cv_t<Parts>, T, Open...>(targets), ...);
    }(typename owned<T>::types{});
  }
}

template <class T>
[[FIRN_DETAIL_COLD]] type_facts facts_of() {
  type_facts facts{token_of<T>().name(), {}};
  if constexpr (!assume_acyclic<T>) list_targets<T>(facts.targets);
  return facts;
}

/// Places `type`, and gives it an id in `known`, unless another thread just did.
birth enrol_type(object_type type, type_node node, std::atomic<birth>& known);

/// Whether an object that is seen as this type can lie on a cycle, as far as is known now.
[[nodiscard]] bool may_lie_on_cycle(type_node type);
[[nodiscard]] type_place place_type(type_node type);

/// Counts the times that types were opened. A scan keeps to one epoch, so that it follows the same
/// edges throughout, whatever other threads learn meanwhile.
enum class type_epoch : std::uint32_t {};

[[nodiscard]] type_epoch current_epoch() noexcept;
[[nodiscard]] type_place place_of(const header* object,
                                  type_epoch epoch = current_epoch()) noexcept;

/// Records that a handle to `base` can point at an object of another class, which is or derives
/// from `derived` if that is not null. If `opens`, the types with such handles become open.
void add_derivation(type_node base, type_node derived, bool opens) noexcept;

struct derivation {
  type_node base;
  type_node derived;
};

[[nodiscard]] std::vector<derivation> known_derivations();

/// In the order in which they were placed.
[[nodiscard]] std::vector<type_node> placed_types();

/// Some types, and all that they reach.
struct type_closure {
  /// An edge leads from a base to each of its classes among `derivations`.
  explicit type_closure(std::span<const type_node> roots,
                        std::span<const derivation> derivations = {});

  std::vector<type_node> nodes;
  std::vector<type_facts> facts;
  adjacency_lists edges;
};

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_TYPE_GRAPH_H_
