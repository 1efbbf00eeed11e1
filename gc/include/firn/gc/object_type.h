// The table that takes an algorithm from a header to the code of the object's type.

#ifndef FIRN_GC_OBJECT_TYPE_H_
#define FIRN_GC_OBJECT_TYPE_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/header.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <limits>
#include <string>

namespace firn::detail {

class freezer;

/// Gets each non-null edge of an object, and may redirect it.
using edge_visitor = absl::FunctionRef<void(header*& target)>;

struct object_type {
  /// Runs the destructor and frees the memory.
  void (*destroy)(header*) noexcept;
  /// Nulls the edges into the component of `representative`, then runs the destructor.
  void (*finalize)(header*, const header* representative) noexcept;
  void (*deallocate)(header*) noexcept;
  /// See `freezer::explore`.
  void (*explore)(freezer&);
  void (*trace)(header*, edge_visitor);
  /// A mutable copy with a count of one. Null if the type cannot be copied.
  header* (*clone)(header*);
  /// See `reindex` in trace.h. Null if the type has no need of it.
  void (*reindex)(header*);
  /// `typeid(T*).name()`, which incomplete types have too, and which all libraries agree on.
  const char* mangled_name;
};

inline constexpr std::size_t max_types = std::numeric_limits<type_id>::max();

/// An entry is written once, before any object has its id. Id 0 means "not yet registered".
extern constinit std::array<const object_type*, max_types + 1> object_types;

[[nodiscard]] inline const object_type& type_of(const header* object) noexcept {
  return *object_types[object->type];
}

/// Gives `type` an id and stores it in `id`, unless another thread just did.
type_id register_type(const object_type& type, std::atomic<type_id>& id);

/// The type as the source code spells it.
[[nodiscard]] std::string readable_name(const char* mangled_name);

[[nodiscard]] inline std::string type_name(const header* object) {
  return readable_name(type_of(object).mangled_name);
}

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_TYPE_H_
