// Creating objects.

#ifndef FIRN_GC_LIFETIME_CREATE_H_
#define FIRN_GC_LIFETIME_CREATE_H_

#include <firn/gc/cycles/collector.h>
#include <firn/gc/heap/heap.h>
#include <firn/gc/lifetime/type_code.h>
#include <firn/gc/object/checked.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/trace/audit.h>
#include <firn/gc/trace/reindex.h>
#include <firn/gc/trace/trace.h>
#include <firn/gc/trace/weight.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

namespace firn::detail {

template <class T>
concept storable = std::is_object_v<T> && !std::is_array_v<T> &&
                   std::same_as<T, std::remove_cv_t<T>> && std::is_nothrow_destructible_v<T>;

// Fields that `make` is given no argument for are meant to take their defaults.
FIRN_DETAIL_BEGIN_LOOSE_INITIALISERS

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

FIRN_DETAIL_END_LOOSE_INITIALISERS

/// A block is `[padding] header T`, with padding only when `T` is over-aligned.
template <storable T>
class object {
 public:
  /// A mutable object with a count of one.
  template <class... Args>
  [[nodiscard, FIRN_DETAIL_INLINE]] static header* create(Args&&... args) {
    const birth born = type_code<object>::born();
    const word state = born.state();
    block_guard block(size, alignment);
    detail::construct<T>(block.get() + offset, std::forward<Args>(args)...);
    return finish(block, state, born.id);
  }

  /// The same with what `make()` returns, which is not moved.
  template <std::invocable Make>
  [[nodiscard]] static header* create_with(Make make) {
    const birth born = type_code<object>::born();
    const word state = born.state();
    block_guard block(size, alignment);
    ::new (block.get() + offset) T(make());
    return finish(block, state, born.id);
  }

  using described = T;

  static void for_each_edge(header* self, auto&& f) { detail::for_each_edge(value(self), f); }
  static void audit(header* self)
    requires(checked && found_in<T>.suspect)
  {
    detail::audit(value(self));
  }
  static void destruct(header* self) noexcept { value(self).~T(); }
  static void deallocate(header* self) noexcept {
    detail::deallocate(self->payload<std::byte>() - offset, size, alignment);
  }

  static header* clone(header* self)
    requires(found_in<T>.copyable)
  {
    return create(std::as_const(value(self)));
  }

  static void reindex(header* self)
    requires(found_in<T>.copyable && found_in<T>.keyed)
  {
    detail::reindex(value(self));
  }

 private:
  static constexpr std::size_t alignment = std::max(alignof(header), alignof(T));
  static constexpr std::size_t offset = round_up(sizeof(header), alignment);
  static constexpr std::size_t size = round_up(offset + sizeof(T), alignment);

  [[FIRN_DETAIL_INLINE]] static header* finish(block_guard& block, word state,
                                               type_id id) noexcept {
    auto* created = new (block.get() + offset - sizeof(header)) header(state, id);
    block.dismiss();
    claim(created);
    credit -= static_cast<std::ptrdiff_t>((holds_edges<T> ? 1 : 0) +
                                          (weight_of(value(created)) / bytes_per_credit));
    return created;
  }

  static T& value(header* self) noexcept { return *self->payload<T>(); }
};

/// An object that is frozen without a look at its edges, which must all lead to frozen objects.
template <storable T, class... Args>
[[nodiscard]] header* create_frozen(Args&&... args) {
  header* created = object<T>::create(std::forward<Args>(args)...);
  created->set(bits::sole_frozen);
  return created;
}

}  // namespace firn::detail

#endif  // FIRN_GC_LIFETIME_CREATE_H_
