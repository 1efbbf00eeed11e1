// Generates the entry of `object_types` for one layout of object.

#ifndef FIRN_GC_LIFETIME_TYPE_CODE_H_
#define FIRN_GC_LIFETIME_TYPE_CODE_H_

#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/fields/survey.h>
#include <firn/gc/fields/trace.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/gc/object/back_edge.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/object_type.h>

#include <atomic>
#include <concepts>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// How to handle the objects of one type. `described` stands for it in the graph of types. It may
/// also have `clone`, `reindex` and `audit`, as in `object_type`.
template <class L>
concept object_layout = requires(header* self) {
  typename L::described;
  { L::destruct(self) } noexcept;
  { L::deallocate(self) } noexcept;
};

/// Stands for every layout that holds no edge, so that they share their code.
struct edgeless {
  static void for_each_edge(header* /*self*/, auto&& /*f*/) noexcept {}
};

/// Calls `f` on the objects at the head of a chain that have one type, and returns the rest.
header* along_chain(header* object, std::invocable<header*> auto f) noexcept {
  const word type = object->type;
  do {
    prefetch_around(object);
    f(std::exchange(object, object->next()));
  } while (object != nullptr && object->type == type);
  return object;
}

template <object_layout Layout>
class type_code {
 public:
  /// Registers the type on first use.
  static birth born() {
    // Acquire, to see the table entry that was written before the id.
    const birth known = birth_.load(std::memory_order_acquire);
    return known.id != 0 ? known : enrol();
  }

 private:
  using described = typename Layout::described;
  using traced = std::conditional_t<holds_edges<described>, Layout, edgeless>;

  static header* finalize(header* first, const header* component) noexcept {
    return along_chain(first, [component](header* self) {
      if (component != nullptr) {
        traced::for_each_edge(self, [component](const auto& edge) {
          header* target = edge.target();
          if (target == component || target->get() == member_of(component)) edge.redirect(nullptr);
        });
      }
      Layout::destruct(self);
    });
  }

  static std::size_t trace(header* self, edge_visitor visit) {
    erased_visitor visitor{visit};
    traced::for_each_edge(self, visitor);
    return visitor.slots;
  }

  [[FIRN_DETAIL_NOINLINE, FIRN_DETAIL_COLD]] static birth enrol() {
    object_type type{};
    type.destroy = [](header* self) noexcept {
      Layout::destruct(self);
      Layout::deallocate(self);
    };
    type.finalize = finalize;
    type.deallocate = [](header* first) noexcept {
      return along_chain(first, [](header* self) { Layout::deallocate(self); });
    };
    type.explore = [](freezer& search) { search.explore<traced>(); };
    type.trace = trace;
    if constexpr (requires(header* self) { Layout::clone(self); }) {
      type.clone = [](header* self) { return Layout::clone(self); };
    }
    if constexpr (requires(header* self) { Layout::reindex(self); }) {
      type.reindex = [](header* self) { Layout::reindex(self); };
    }
    if constexpr (requires(header* self) { Layout::audit(self); }) {
      type.audit = [](header* self) { Layout::audit(self); };
    }
    type.mangled_name = token_of<described>().name();
    type.readable = found_in<described>.readable();
    type.is_node = is_instance<described, collection_node>;
    return enrol_type(type, facts_of<described>, birth_);
  }

  static inline constinit std::atomic<birth> birth_{};
};

}  // namespace firn::detail

#endif  // FIRN_GC_LIFETIME_TYPE_CODE_H_
