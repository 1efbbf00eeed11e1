// Whether a mutable graph can be reached only through the edges in one value.

#ifndef FIRN_GC_CYCLES_ISOLATION_H_
#define FIRN_GC_CYCLES_ISOLATION_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/object/header.h>
#include <firn/gc/trace/trace.h>

#include <vector>

namespace firn::detail {

/// The target of each edge in `value`.
template <class Value>
[[nodiscard]] std::vector<header*> roots_in(const Value& value) {
  std::vector<header*> roots;
  for_each_edge(value, [&](const auto& edge) {
    if (!drop_if_expired(edge)) roots.push_back(edge.target());
  });
  return roots;
}

/// Gives the roots anew each time, since a collection may have freed the target of a back edge.
using root_source = absl::FunctionRef<std::vector<header*>()>;

/// Throws `frozen_error`, in the name of `operation`, if a live handle other than the roots points
/// at a mutable object that they reach. Only if a handle does, live or dead, does this cost more
/// than what they reach.
void require_isolated(root_source roots, const char* operation);

/// Checks the same, and then makes the calling thread forget those objects.
void detach(root_source roots);

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_ISOLATION_H_
