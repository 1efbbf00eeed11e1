// What the nodes of all collections share.
//
// A node is an object, so it is counted and freed as any other, without recursion. Nodes are born
// frozen. The exception is a builder whose elements can hold edges: its nodes are born mutable, so
// that a cycle can run through them.
//
// Every update is one on a root that the caller owns. It writes to the nodes that nobody else can
// reach, and copies the rest. A persistent update is that, on a copy of the root.

#ifndef FIRN_COLLECTIONS_NODES_NODE_H_
#define FIRN_COLLECTIONS_NODES_NODE_H_

#include <firn/collections/nodes/relocation.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/heap/heap.h>
#include <firn/gc/lifetime/type_code.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/errors.h>
#include <firn/gc/trace/audit.h>
#include <firn/gc/trace/reindex.h>
#include <firn/gc/trace/trace.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <new>
#include <type_traits>

namespace firn::detail {

using node_ptr = edge<void>;

/// Inner nodes take whole lines. Every reader passes through them, and would otherwise be slowed by
/// a thread that is writing the node next door.
inline constexpr std::size_t cache_line = 64;

/// What a collection can hold. The type may still be incomplete.
template <class T>
concept element = std::is_object_v<T> && std::is_same_v<T, std::decay_t<T>>;

/// Passed to every update. `Mutable` says whether the nodes that it makes are.
template <bool Mutable>
struct editing {
  /// Whether a new leaf may share elements with the old. Not for a builder, which hands out
  /// writable references to all of them.
  bool shares_elements = false;
};

inline constexpr editing<false> frozen_nodes{.shares_elements = true};

/// The cycle collector must not trace a node that is halfway through a change.
template <>
struct editing<true> : collector_pause<moment::dropping> {
  editing() noexcept = default;

  static constexpr bool shares_elements = false;
};

/// The sizes of nodes, as powers of two. Tests specialise this to get tiny ones.
template <class T>
struct node_shape {
  /// An update copies one leaf. At 512 bytes, that costs about as much as allocating it, and its
  /// header adds 6%. Elements whose copy constructor has to run cost more each. Those that leaves
  /// share need a bit each in kin.h.
  static constexpr unsigned leaf_bits = static_cast<unsigned>(std::countr_zero(std::bit_floor(
      std::clamp<std::size_t>((relocatable<T> ? 512 : 256) / sizeof(T), 2, plain<T> ? 256 : 32))));

  /// Copies share their children without counting them (see kin.h), so branches can be wide.
  static constexpr unsigned branch_bits = 5;
};

/// Whether the holder of one reference to `node` may write to it.
[[nodiscard]] inline bool owns(const header* node, bool is_mutable) noexcept {
  // Acquire: other threads' reads, before they dropped the node, must precede our writes.
  const word state = node->state.load(std::memory_order_acquire);
  return is_mutable ? (state & (bits::tag | bits::counts)) == bits::one
                    : state == bits::sole_frozen;
}

/// The block has `bytes` in all, of which `prefix` come before the header.
[[nodiscard]] inline header* new_node(birth born, bool is_mutable, std::size_t bytes,
                                      std::size_t alignment = alignof(header),
                                      std::size_t prefix = 0) {
  auto* node = new (static_cast<std::byte*>(allocate(bytes, alignment)) + prefix)
      header(is_mutable ? born.state() : bits::sole_frozen, born.id);
  if (is_mutable) {
    claim(node);
    --credit;
  }
  return node;
}

/// Returns `value`, which is about to enter a frozen collection. Throws if it reaches a mutable
/// object.
template <class T>
T&& require_frozen(T&& value) {
  detail::audit(value);
  detail::for_each_edge(value, [](const auto& edge) {
    if (!drop_if_expired(edge) && !edge.target()->is_frozen()) throw_not_frozen(edge.target());
  });
  return std::forward<T>(value);
}

/// The same, unless the nodes are mutable.
template <bool Mutable, class T>
void admit(const editing<Mutable>& /*mode*/, const T& value) {
  if constexpr (!Mutable) require_frozen(value);
}

/// Freezes what a builder's engine reaches, and takes its contents. If they reach the object that
/// holds the builder, they are part of a frozen cycle by then, and are shared instead.
template <class Engine>
  requires node_owner<Engine> || lists_fields<Engine>
Engine take_frozen(Engine& source) {
  bool on_cycle = false;
  detail::for_each_edge(source, [&](const node_ptr& root) {
    freezer::freeze(root.target());
    on_cycle = on_cycle || (representative(root.target())->get() & bits::cyclic) != 0;
  });
  Engine taken = on_cycle ? Engine(source) : std::move(source);
  if constexpr (requires { taken.mark; }) taken.mark.clear();
  return taken;
}

/// Throws `std::out_of_range` unless `position < limit`.
inline void require_below(const char* operation, std::size_t position, std::size_t limit) {
  if (position >= limit) [[unlikely]]
    throw_bad_position(operation, position, limit);
}

/// Throws `std::out_of_range` unless `position <= limit`.
inline void require_at_most(const char* operation, std::size_t position, std::size_t limit) {
  if (position > limit) [[unlikely]]
    throw_bad_position(operation, position, limit);
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_NODE_H_
