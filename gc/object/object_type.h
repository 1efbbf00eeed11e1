// The table that takes an algorithm from a header to the code of the object's type.

#ifndef FIRN_GC_OBJECT_OBJECT_TYPE_H_
#define FIRN_GC_OBJECT_OBJECT_TYPE_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/moment.h>
#include <firn/gc/platform/type_token.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>

namespace firn::detail {

class freezer;

enum class edge_kind : bool { strong, back };

/// Gets each non-null edge of an object, and may redirect it. A back edge's target may be dead.
using edge_visitor = absl::FunctionRef<void(header*& target, edge_kind kind)>;

/// Where a type lies in the graph of cycles/type_graph.h: one of these two, or the number of a
/// cyclic component. Referrers have higher numbers.
enum class type_place : std::uint32_t { acyclic, open };

struct object_type {
  /// Runs the destructor and frees the memory.
  void (*destroy)(header*) noexcept;
  /// These two go along a chain for as long as the type stays the same, and return the rest. The
  /// first nulls the edges into the component of `representative`, if any, and runs the destructor.
  header* (*finalize)(header*, const header* representative) noexcept;
  header* (*deallocate)(header*) noexcept;
  /// See `freezer::explore`.
  void (*explore)(freezer&);
  /// Returns how many elements of containers it went through.
  std::size_t (*trace)(header*, edge_visitor);
  /// A mutable copy with a count of one. Null if the type cannot be copied.
  header* (*clone)(header*);
  /// See trace/reindex.h. Null if the type has no need of it.
  void (*reindex)(header*);
  /// See trace/audit.h. Null unless the build is checked, and the type could hide an edge.
  void (*audit)(header*);
  /// See `type_token::name`.
  const char* mangled_name;
  /// As it was at first; see `place_of`.
  type_place place;
  /// The earliest at which a collection may trace it.
  moment readable;
  /// Whether it is a node of a collection.
  bool is_node;
};

inline constexpr std::size_t max_types = std::numeric_limits<type_id>::max();

/// An entry is written once, before any object has its id. No type has id 0.
extern constinit std::array<const object_type*, max_types + 1> object_types;

[[nodiscard]] inline const object_type& type_of(const header* object) noexcept {
  return *object_types[object->type];
}

/// The state that the next mutable object of each type starts with.
extern constinit std::array<std::atomic<std::uint8_t>, max_types + 1> birth_states;

struct birth {
  type_id id = 0;

  [[nodiscard]] word state() const noexcept {
    return birth_states[id].load(std::memory_order_relaxed);
  }
};

extern constinit std::atomic<bool> any_type_has_audit;

/// Gives `type` an id. Calls must not overlap.
[[nodiscard]] type_id register_type(const object_type& type);

/// Whether `object` was created with the type that has this name.
[[nodiscard]] bool has_type(const header* object, const char* mangled_name) noexcept;

/// The type as the source code spells it.
[[nodiscard]] std::string readable_name(const char* mangled_name);

[[nodiscard]] inline std::string type_name(const header* object) {
  return readable_name(type_of(object).mangled_name);
}

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_OBJECT_TYPE_H_
