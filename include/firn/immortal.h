/// \file
/// Constants that last as long as the process.

#ifndef FIRN_IMMORTAL_H_
#define FIRN_IMMORTAL_H_

#include <firn/collections/nodes/common.h>
#include <firn/frozen.h>
#include <firn/gc/object/count.h>

#include <tuple>

namespace firn {

/// Makes the count of `constant` stick, and returns it. From then on, copying and dropping handles
/// to it write nothing, and neither it nor what it reaches is ever freed. `stats()` still counts
/// those objects; leak checkers see them as reachable.
template <class T>
frozen<T> immortalize(frozen<T> constant) {
  if (constant) detail::make_endless(detail::access::edge_of(constant).target());
  return constant;
}

/// The same for a frozen collection. Linear in its nodes. Threads then derive versions from it
/// without writing to any memory that they share, and those versions are freed as usual.
template <detail::frozen_collection C>
C immortalize(C constant) {
  if constexpr (requires { detail::access::counted_node(constant); }) {
    if (detail::header* node = detail::access::counted_node(constant)) detail::make_endless(node);
  } else if constexpr (detail::lists_fields<C>) {
    detail::access::fields(constant).apply(
        [](const auto&... handles) { (immortalize(handles), ...); });
  } else {
    detail::access::engine_of(constant).immortalize();
  }
  return constant;
}

}  // namespace firn

#endif  // FIRN_IMMORTAL_H_
