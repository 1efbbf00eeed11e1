// Generates the entry of `object_types` for one layout of object.

#ifndef FIRN_GC_LIFETIME_TYPE_CODE_H_
#define FIRN_GC_LIFETIME_TYPE_CODE_H_

#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/gc/object/back_edge.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/trace/survey.h>
#include <firn/gc/trace/trace.h>

#include <atomic>
#include <cstddef>

namespace firn::detail {

/// How to handle the objects of one type. `described` stands for it in the graph of types. It may
/// also have `clone`, `reindex` and `audit`, as in `object_type`.
template <class L>
concept object_layout = requires(header* self) {
  typename L::described;
  { L::destruct(self) } noexcept;
  { L::deallocate(self) } noexcept;
};

/// Code for `object_type` that all layouts without edges share.
void explore_edgeless(freezer& search);
std::size_t trace_edgeless(header* self, edge_visitor visit);

/// Takes the first object off a chain, if there is one and it has this type.
inline header* pop_chain(header*& chain, word type) noexcept {
  header* first = chain;
  if (first == nullptr || first->type != type) return nullptr;
  prefetch_around(first);
  chain = first->next();
  return first;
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

  static void destroy(header* self) noexcept {
    Layout::destruct(self);
    Layout::deallocate(self);
  }

  static header* finalize(header* chain, [[maybe_unused]] const header* component) noexcept {
    for (const word type = chain->type; header* self = pop_chain(chain, type);) {
      if constexpr (holds_edges<described>) {
        if (component != nullptr) cut_edges(self, component);
      }
      Layout::destruct(self);
    }
    return chain;
  }

  static header* deallocate(header* chain) noexcept {
    for (const word type = chain->type; header* self = pop_chain(chain, type);)
      Layout::deallocate(self);
    return chain;
  }

  static void cut_edges(header* self, const header* component) noexcept {
    Layout::for_each_edge(self, [component](const auto& edge) {
      header* target = edge.target();
      if (target == component || target->get() == member_of(component)) edge.redirect(nullptr);
    });
  }

  static void explore(freezer& search) { search.explore<Layout>(); }

  static std::size_t trace(header* self, edge_visitor visit) {
    erased_visitor visitor{visit};
    Layout::for_each_edge(self, visitor);
    return visitor.slots;
  }

  [[FIRN_DETAIL_NOINLINE, FIRN_DETAIL_COLD, FIRN_DETAIL_PER_MODULE]] static birth enrol() {
    object_type type{};
    type.destroy = destroy;
    type.finalize = finalize;
    type.deallocate = deallocate;
    if constexpr (holds_edges<described>) {
      type.explore = explore;
      type.trace = trace;
    } else {
      type.explore = explore_edgeless;
      type.trace = trace_edgeless;
    }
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
    constexpr moment readable = found_in<described>.readable();
    type.readable = readable;
    type.is_node = is_instance<described, collection_node>;
    return enrol_type(type, facts_of<described>, birth_);
  }

  [[FIRN_DETAIL_PER_MODULE]] static inline constinit std::atomic<birth> birth_{};
};

}  // namespace firn::detail

#endif  // FIRN_GC_LIFETIME_TYPE_CODE_H_
