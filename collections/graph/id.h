// The names of nodes and edges.
//
// Every id is a serial number from its kind's counter for the whole process. So an id is never
// issued twice, which is how a stale or foreign one is caught, and ids sort in order of creation.

#ifndef FIRN_COLLECTIONS_GRAPH_ID_H_
#define FIRN_COLLECTIONS_GRAPH_ID_H_

#include <firn/gc/platform/compiler.h>

#include <atomic>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ostream>
#include <type_traits>
#include <utility>

namespace firn::detail {

// Visible, so that shared libraries built with hidden visibility still share the counters.
[[FIRN_DETAIL_EXPORTED]] inline constinit std::atomic<std::uint64_t> last_node_serial{0};
[[FIRN_DETAIL_EXPORTED]] inline constinit std::atomic<std::uint64_t> last_edge_serial{0};

struct node_tag;
struct edge_tag;

template <class Kind>
class graph_id {
 public:
  /// An id that names nothing.
  constexpr graph_id() noexcept = default;

  friend constexpr std::strong_ordering operator<=>(graph_id, graph_id) noexcept = default;

  template <std::movable H>
  friend H AbslHashValue(H state, graph_id id) {
    return H::combine(std::move(state), id.serial_);
  }

  friend std::ostream& operator<<(std::ostream& out, graph_id id) {
    return out << '#' << id.serial_;
  }

 private:
  template <class Id>
  friend Id issue_id() noexcept;
  friend std::hash<graph_id>;
  friend std::uint64_t serial_of(graph_id id) noexcept { return id.serial_; }

  std::uint64_t serial_ = 0;
};

template <class Id>
Id issue_id() noexcept {
  Id id;
  // Relaxed: the counter publishes nothing, and its own order of changes is all that is needed.
  auto& last = std::is_same_v<Id, graph_id<node_tag>> ? last_node_serial : last_edge_serial;
  id.serial_ = last.fetch_add(1, std::memory_order_relaxed) + 1;
  return id;
}

/// What a node or an edge can carry. The type may still be incomplete.
template <class T>
concept graph_payload = std::is_object_v<T> && std::same_as<T, std::decay_t<T>>;

}  // namespace firn::detail

template <class Kind>
struct std::hash<firn::detail::graph_id<Kind>> {
  std::size_t operator()(firn::detail::graph_id<Kind> id) const noexcept {
    return std::hash<std::uint64_t>{}(id.serial_);
  }
};

#endif  // FIRN_COLLECTIONS_GRAPH_ID_H_
