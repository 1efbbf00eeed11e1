// A type as tracing sees it. That differs from its description in three ways: a leaf is not looked
// into; nor is a frozen collection, which leads to nothing mutable; and a handle or a builder is a
// record of its edges.

#ifndef FIRN_GC_TRACE_OWNED_H_
#define FIRN_GC_TRACE_OWNED_H_

#include <firn/gc/describe/parts.h>

#include <type_traits>

namespace firn::detail {

template <class Qualified, class T = std::remove_cv_t<Qualified>>
consteval shape traced_shape() {
  if constexpr (!is_fixed_array<T> && (is_leaf<T> || !std::is_class_v<T> || std::is_empty_v<T>)) {
    return shape::opaque;
  } else if constexpr (lists_fields<T> && !described<T>) {
    return shape::record;
  } else if constexpr (own_shape<T> != shape::opaque) {
    return own<T, shape::value> ? shape::value : shape::opaque;
  } else {
    return shape_of<T>();
  }
}

template <class T, shape Wanted>
concept traced_as = traced_shape<T>() == Wanted;

template <class T>
concept traced_container = traced_as<T, shape::sequence> || traced_as<T, shape::map>;

template <class T>
using owned = parts<T, traced_shape<T>()>;

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_OWNED_H_
