// Creating objects, and the code that is generated once per type of object.

#ifndef FIRN_GC_OBJECT_H_
#define FIRN_GC_OBJECT_H_

#include <firn/gc/checked.h>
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
    const type_id type = id();
    block_guard block(size, alignment);
    detail::construct<T>(block.get() + offset, std::forward<Args>(args)...);
    auto* created = new (block.get() + offset - sizeof(header)) header(bits::one, type);
    block.dismiss();
    claim(created);
    return created;
  }

  static void for_each_edge(header* self, auto&& f) { detail::for_each_edge(value(self), f); }

 private:
  static constexpr std::size_t alignment = std::max(alignof(header), alignof(T));
  static constexpr std::size_t offset = round_up(sizeof(header), alignment);
  static constexpr std::size_t size = round_up(offset + sizeof(T), alignment);

  static type_id id() {
    // Acquire, to see the table entry that was written before the id.
    const type_id known = id_.load(std::memory_order_acquire);
    return known != 0 ? known : register_type(describe(), id_);
  }

  static T& value(header* self) noexcept { return *self->payload<T>(); }

  static void deallocate(header* self) noexcept {
    detail::deallocate(self->payload<std::byte>() - offset, size, alignment);
  }

  [[gnu::noinline, gnu::cold]] static object_type describe() noexcept {
    object_type type{};
    type.destroy = [](header* self) noexcept {
      value(self).~T();
      deallocate(self);
    };
    type.finalize = [](header* self, const header* component) noexcept {
      for_each_edge(self, [component](const auto& edge) {
        header* target = edge.target();
        if (target == component || target->get() == member_of(component)) edge.slot() = nullptr;
      });
      value(self).~T();
    };
    type.deallocate = deallocate;
    type.explore = [](freezer& search) {
      search.explore<std::conditional_t<holds_edges<T>, object, edgeless>>();
    };
    type.trace = [](header* self, edge_visitor visit) {
      for_each_edge(self, [&](const auto& edge) { visit(edge.slot()); });
    };
    if constexpr (found_in<T>.copyable) {
      type.clone = [](header* self) { return create(std::as_const(value(self))); };
      if constexpr (found_in<T>.keyed) type.reindex = [](header* self) { reindex(value(self)); };
    }
    type.mangled_name = typeid(T*).name();
    return type;
  }

  static inline constinit std::atomic<type_id> id_ = 0;
};

/// Throws the right error for a write through a handle that is null or frozen.
[[noreturn]] void refuse_edit(const header* object);

/// Whether `object` was created with the type that has this name.
[[nodiscard]] bool has_type(const header* object, const char* mangled_name) noexcept;

/// A mutable copy of the frozen `object` and of the members of its component that it reaches.
[[nodiscard]] header* thaw(header* object);

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_H_
