// Enters each polymorphic class that has `FIRN_FIELDS` in the table of class_table.h.

#ifndef FIRN_GC_TRACE_DYNAMIC_H_
#define FIRN_GC_TRACE_DYNAMIC_H_

#include <firn/gc/trace/class_table.h>
#include <firn/gc/trace/reindex.h>
#include <firn/gc/trace/trace.h>

#include <cstddef>
#include <type_traits>

namespace firn::detail {

template <lists_fields T>
struct dynamic_class {
  static std::size_t trace(const std::byte* address, edge_visitor visit) {
    erased_visitor visitor{visit};
    detail::each_edge(*reinterpret_cast<const T*>(address), visitor);
    return visitor.slots;
  }

  static void reindex(const std::byte* address) {
    detail::reindex(*reinterpret_cast<const T*>(address));
  }

  // Runs before the globals that might freeze such an object. An `init_priority` on a static member
  // would do that too, but can hang g++ 12.
  [[FIRN_DETAIL_BEFORE_GLOBALS, FIRN_DETAIL_PER_MODULE]] static void enter() {
    FIRN_DETAIL_KEEP_PRIORITY(enter);
    static const class_registration registration({&static_type<T>(), trace, reindex});
  }
};

/// The class may never be frozen, so only a strict build refuses its fields here. A file in which
/// one of them is incomplete leaves it to another.
template <class T>
void announce_class() {
  if constexpr (std::is_polymorphic_v<T>) {
    if constexpr (surveyed<T>.complete) {
      if constexpr (strict_build) static_assert(explain_refusals<T>());
      if constexpr (has_rtti) static_cast<void>(&dynamic_class<T>::enter);
    }
  }
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_DYNAMIC_H_
