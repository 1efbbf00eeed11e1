/// \file
/// `ref<T>` and `make`: objects that are built mutable, and may later be frozen.

#ifndef FIRN_REF_H_
#define FIRN_REF_H_

#include <firn/errors.h>
#include <firn/fields.h>
#include <firn/gc/cycles/bases.h>
#include <firn/gc/lifetime/create.h>
#include <firn/gc/lifetime/edit.h>
#include <firn/gc/object/edge.h>
#include <firn/handle.h>

#include <cstddef>
#include <utility>

namespace firn {

/// A counted pointer of one word, used both as a handle and as an edge between objects. Access is
/// const, except through `edit`. The target is a `T`, or of a class derived from it, and is always
/// traced, thawed and destroyed as what it is. `T` may be incomplete.
///
/// Threads: while the target is mutable, all `ref`s to it belong to one thread. Once it is frozen,
/// they are as safe as `std::shared_ptr<const T>`.
template <class T>
class ref : public detail::handle_base<ref<T>, T> {
 public:
  constexpr ref() noexcept = default;
  constexpr ref(std::nullptr_t) noexcept {}  // NOLINT(google-explicit-constructor)

  /// Points at a base class.
  template <class Derived, detail::if_derived<Derived, T> = 0>
  ref(ref<Derived> other) noexcept {  // NOLINT(google-explicit-constructor)
    if (const T* base = other.get()) {
      detail::header* object = detail::handle_tag::without(detail::access::edge_of(other).take());
      edge_.slot() = detail::handle_tag::aim(object, base);
      detail::note_seen_as_base<T, Derived>(object);
    }
  }

  [[nodiscard]] const T* get() const noexcept {
    if (edge_.slot() == nullptr) return nullptr;
    detail::check_owner(edge_.target());
    return detail::handle_tag::pointee<T>(edge_.slot());
  }

  /// Write access to the target, for one statement: until that ends, the target stays alive, and
  /// the cycle collector leaves it alone. The reference must not be used once the target is frozen.
  ///
  /// Throws `frozen_error` if it already is, and `std::invalid_argument` if this is null. A
  /// statement that freezes the target and then changes its `ref`s ends by throwing `frozen_error`.
  [[FIRN_DETAIL_INLINE]] T& edit(const detail::edit_scope<T>& scope = {}) const {
    return scope.begin(edge_.slot());
  }

  /// Calls `f` with write access to the target, and returns what it returns. `f` may do anything.
  /// Meanwhile the target stays alive, cycles elsewhere are collected, and a freeze that would
  /// reach the target throws `frozen_error`. Throws as `edit()` does.
  template <std::invocable<T&> F>
  decltype(auto) edit(F&& f) const {
    return detail::edit_with<T>(edge_.slot(), std::forward<F>(f));
  }

  /// False if null.
  [[nodiscard]] bool is_frozen() const noexcept { return *this && edge_.target()->is_frozen(); }

  void reset() noexcept { edge_.reset(); }
  void swap(ref& other) noexcept { std::swap(edge_, other.edge_); }
  friend void swap(ref& a, ref& b) noexcept { a.swap(b); }

 private:
  detail::edge<T> edge_;
  FIRN_DETAIL_FIELDS(edge_);
};

/// Creates a mutable `T` from `args`: constructor arguments, or the first fields of an aggregate.
template <detail::storable T, class... Args>
  requires detail::buildable_from<T, Args...>
[[nodiscard, FIRN_DETAIL_INLINE]] inline ref<T> make(Args&&... args) {
  detail::header* made = detail::object<T>::create(std::forward<Args>(args)...);
  if (detail::collector_is_due()) [[unlikely]]
    made = detail::handle_tag::with(made, detail::collect_after_make());
  return detail::adopt<ref<T>>(made);
}

template <class T>
inline constexpr detail::shape detail::own_shape<ref<T>> = detail::shape::handle;

}  // namespace firn

#endif  // FIRN_REF_H_
