/// \file
/// Freeing cycles of objects that were dropped before they were frozen. Each thread has its own
/// collector, policy and statistics.

#ifndef FIRN_CYCLES_H_
#define FIRN_CYCLES_H_

#include <firn/cycle_policy.h>  // IWYU pragma: export
#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/lifetime/create.h>
#include <firn/src/text/type_dot.h>
#include <firn/traits.h>  // IWYU pragma: export

#include <array>
#include <iosfwd>

namespace firn {

/// Frees every dead cycle of this thread's mutable objects. Linear in the objects scanned, and
/// needs no memory. Inside a destructor or a pause it returns zeros, and the collection runs when
/// the pause ends, or at the next `make`, `edit` or drop of a mutable object.
inline cycle_report collect_cycles() noexcept { return detail::collect_all_cycles(); }

/// Returns the previous policy. Every thread starts with `cycle_policy::automatic`.
inline cycle_policy set_cycle_policy(cycle_policy policy) noexcept {
  return detail::exchange_cycle_policy(policy);
}

[[nodiscard]] inline cycle_policy get_cycle_policy() noexcept {
  return detail::this_cycle_policy();
}

/// Totals since the thread began. Linear in the candidates.
[[nodiscard]] inline cycle_statistics cycle_stats() noexcept {
  return detail::this_cycle_statistics();
}

/// While one of these lives, this thread runs no collection. One that fell due runs at its end.
class cycle_pause {
 public:
  cycle_pause() noexcept { ++detail::pace.pauses; }
  cycle_pause(const cycle_pause&) = delete;
  cycle_pause& operator=(const cycle_pause&) = delete;
  ~cycle_pause() { detail::end_user_pause(); }
};

/// False if the types of its fields rule out a cycle through a `T`, and it is no base class. Such
/// objects cost the collector nothing.
template <detail::storable T>
[[nodiscard]] bool can_lie_on_cycle() {
  return (detail::open_class<T> && !assume_acyclic<T>) ||
         detail::may_lie_on_cycle(detail::facts_of<T>);
}

/// Writes the graph of the types that `Roots` reach as Graphviz DOT; with no `Roots`, of all that
/// have been made. Each component is a cluster with its level. Edges between components are dashed.
template <detail::storable... Roots>
void write_type_graph(std::ostream& out) {
  const std::array<detail::type_node, sizeof...(Roots)> roots = {detail::facts_of<Roots>...};
  detail::write_types_as_dot(out, roots);
}

}  // namespace firn

#endif  // FIRN_CYCLES_H_
