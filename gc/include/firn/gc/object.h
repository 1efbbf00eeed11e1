// Creating objects, and the code that is generated once per type of object.

#ifndef FIRN_GC_OBJECT_H_
#define FIRN_GC_OBJECT_H_

#include <firn/gc/checked.h>
#include <firn/gc/collector.h>
#include <firn/gc/freezer.h>
#include <firn/gc/header.h>
#include <firn/gc/heap.h>
#include <firn/gc/object_type.h>
#include <firn/gc/trace.h>

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <new>
#include <type_traits>
#include <typeinfo>
#include <utility>

namespace firn::detail {

template <class T>
concept storable = std::is_object_v<T> && !std::is_array_v<T> &&
                   std::same_as<T, std::remove_cv_t<T>> && std::is_nothrow_destructible_v<T>;

// Fields that `make` is given no argument for are meant to take their defaults.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

template <class T, class... Args>
concept buildable_from =
    std::constructible_from<T, Args...> ||
    (std::is_aggregate_v<T> && requires(Args&&... args) { T{std::forward<Args>(args)...}; });

template <class T, class... Args>
void construct(std::byte* at, Args&&... args) {
  if constexpr (std::constructible_from<T, Args...>) {
    ::new (at) T(std::forward<Args>(args)...);
  } else {
    ::new (at) T{std::forward<Args>(args)...};
  }
}

#pragma GCC diagnostic pop

/// Calls `f` on the objects at the head of a chain that have one type, and returns the rest.
header* along_chain(header* object, std::invocable<header*> auto f) noexcept {
  const word type = object->type;
  do {
    prefetch_around(object);
    f(std::exchange(object, object->next()));
  } while (object != nullptr && object->type == type);
  return object;
}

/// Stands for every type that holds no edge, so that they share their code.
struct edgeless {
  static void for_each_edge(header* /*self*/, auto&& /*f*/) noexcept {}
};

/// A block is `[padding] header T`, with padding only when `T` is over-aligned.
template <storable T>
class object {
 public:
  /// A mutable object with a count of one.
  template <class... Args>
  [[nodiscard]] static header* create(Args&&... args) {
    const birth born = registered();
    block_guard block(size, alignment);
    detail::construct<T>(block.get() + offset, std::forward<Args>(args)...);
    auto* created = new (block.get() + offset - sizeof(header)) header(born.state, born.id);
    block.dismiss();
    claim(created);
    if constexpr (holds_edges<T>) --pace.headroom;
    return created;
  }

  static void for_each_edge(header* self, auto&& f) { detail::for_each_edge(value(self), f); }

 private:
  static constexpr std::size_t alignment = std::max(alignof(header), alignof(T));
  static constexpr std::size_t offset = round_up(sizeof(header), alignment);
  static constexpr std::size_t size = round_up(offset + sizeof(T), alignment);

  static birth registered() {
    // Acquire, to see the table entry that was written before the id.
    const birth known = birth_.load(std::memory_order_acquire);
    return known.id != 0 ? known : enrol();
  }

  static T& value(header* self) noexcept { return *self->payload<T>(); }

  static void deallocate(header* self) noexcept {
    detail::deallocate(self->payload<std::byte>() - offset, size, alignment);
  }

  static header* finalize_chain(header* first, const header* component) noexcept {
    return along_chain(first, [component](header* self) {
      if (component != nullptr) {
        for_each_edge(self, [component](const auto& edge) {
          header* target = edge.target();
          if (target == component || target->get() == member_of(component)) edge.slot() = nullptr;
        });
      }
      value(self).~T();
    });
  }

  [[gnu::noinline, gnu::cold]] static birth enrol() {
    object_type type{};
    type.destroy = [](header* self) noexcept {
      value(self).~T();
      deallocate(self);
    };
    type.finalize = finalize_chain;
    type.deallocate = [](header* first) noexcept { return along_chain(first, deallocate); };
    type.explore = [](freezer& search) {
      search.explore<std::conditional_t<holds_edges<T>, object, edgeless>>();
    };
    type.trace = [](header* self, edge_visitor visit) {
      for_each_edge(self, [&]<class Edge>(const Edge& edge) {
        visit(edge.slot(), is_back_edge<Edge> ? edge_kind::back : edge_kind::strong);
      });
    };
    if constexpr (found_in<T>.copyable) {
      type.clone = [](header* self) { return create(std::as_const(value(self))); };
      if constexpr (found_in<T>.keyed) type.reindex = [](header* self) { reindex(value(self)); };
    }
    type.mangled_name = typeid(T*).name();
    type.place = place_type(facts_of<T>);
    return register_type(type, birth_);
  }

  static inline constinit std::atomic<birth> birth_{};
};

/// Lives until the end of an expression that calls `edit()`.
template <class T>
struct edit_scope {
  edit_scope() noexcept {
    if constexpr (is_fragile<T>) pause_collector();
  }
  edit_scope(const edit_scope&) = delete;
  edit_scope& operator=(const edit_scope&) = delete;
  ~edit_scope() {
    if constexpr (is_fragile<T>) resume_collector();
  }
};

/// Write access to `object`. Throws the right error if it is null or frozen.
template <class T>
T& edit(header* object) {
  if (object != nullptr) check_owner(object);
  note_edit(object);
  return *object->payload<T>();
}

/// Whether `object` was created with the type that has this name.
[[nodiscard]] bool has_type(const header* object, const char* mangled_name) noexcept;

/// A mutable copy of the frozen `object` and of the members of its component that it reaches.
[[nodiscard]] header* thaw(header* object);

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_H_
