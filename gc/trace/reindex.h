// Mends the containers whose order or hashes depend on edges, after a thaw has redirected those.

#ifndef FIRN_GC_TRACE_REINDEX_H_
#define FIRN_GC_TRACE_REINDEX_H_

#include <firn/gc/trace/trace.h>

#include <utility>

namespace firn::detail {

template <class T>
concept keyed_container = (traced_container<T> && surveyed<typename T::key_type>.edges) ||
                          (traced_as<T, shape::map> && surveyed<typename parts<T>::key>.edges);

template <class T>
concept heap_adaptor = container_adaptor<T> && requires { typename T::value_compare; };

/// Puts the containers in `value` back in order after the edges in their keys were redirected.
/// Only for a fresh copy, which is const in name alone.
template <class T>
void reindex(const T& value) {
  if constexpr (node_owner<T>) {
    if constexpr (surveyed<T>.keyed) const_cast<T&>(value).rebuild();
  } else if constexpr (dynamic_owner<T>) {
    if (!value) return;
    const listed_part part = dynamic_part(*value);
    part.code != nullptr ? part.code->reindex(part.address) : detail::reindex(*value);
  } else if constexpr (!any_edge<T> && surveyed<T>.keyed) {
    owned<T>::each(value, [](const auto& part) { detail::reindex(part); });
    if constexpr (keyed_container<T> && surveyed<T>.copyable) {
      T& container = const_cast<T&>(value);
      T stale = std::move(container);
      if constexpr (described<T>) {
        container = T(std::begin(stale), std::end(stale));
      } else if constexpr (!allocating_container<T>) {
        container = T(stale.begin(), stale.end(), stale.key_comp());
      } else if constexpr (requires { stale.key_comp(); }) {
        container = T(stale.begin(), stale.end(), stale.key_comp(), stale.get_allocator());
      } else {
        container = T(stale.begin(), stale.end(), 0, stale.hash_function(), stale.key_eq(),
                      stale.get_allocator());
      }
    } else if constexpr (heap_adaptor<T> && surveyed<T>.copyable) {
      T& heap = const_cast<T&>(value);
      T stale = heap;
      while (!heap.empty()) heap.pop();
      for (; !stale.empty(); stale.pop()) heap.push(stale.top());
    }
  }
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_REINDEX_H_
