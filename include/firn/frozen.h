/// \file
/// `frozen<T>`: the handle whose type proves that its target can no longer change.

#ifndef FIRN_FROZEN_H_
#define FIRN_FROZEN_H_

#include <firn/gc/lifetime/create.h>
#include <firn/gc/object/edge.h>
#include <firn/handle.h>
#include <firn/ref.h>

#include <concepts>
#include <cstddef>
#include <utility>

namespace firn {
namespace detail {

struct any_object;

}  // namespace detail

/// A counted pointer to a frozen object, or to a part of one. It keeps alive all that the object
/// reaches. Comes from `freeze` or `make_frozen`. `T` may be incomplete.
///
/// Threads: as `std::shared_ptr<const T>`. Any number of threads may read and copy one handle.
template <class T>
class frozen : public detail::handle_base<frozen<T>, T> {
 public:
  constexpr frozen() noexcept = default;
  constexpr frozen(std::nullptr_t) noexcept {}  // NOLINT(google-explicit-constructor)

  frozen(const frozen&) noexcept = default;
  frozen(frozen&& other) noexcept
      : value_(std::exchange(other.value_, nullptr)), edge_(std::move(other.edge_)) {}
  frozen& operator=(frozen other) noexcept {
    swap(other);
    return *this;
  }
  ~frozen() = default;

  /// Points at `part`, typically a member of `*owner`, and keeps `owner` alive. Null if either is.
  template <class Owner>
  frozen(frozen<Owner> owner, const T* part) noexcept {
    if (owner && part != nullptr) {
      value_ = part;
      edge_ = std::move(owner.edge_);
      if constexpr (std::is_convertible_v<const Owner*, const T*>) {
        if (part != static_cast<const T*>(owner.value_)) mark_as_member();
      } else {
        mark_as_member();
      }
      owner.value_ = nullptr;
    }
  }

  /// Points at a base class.
  template <class Derived>
    requires(!std::same_as<Derived, T> && std::convertible_to<const Derived*, const T*>)
  frozen(frozen<Derived> other) noexcept  // NOLINT(google-explicit-constructor)
      : value_(std::exchange(other.value_, nullptr)), edge_(std::move(other.edge_)) {}

  /// An edge to the same object, for use as a field. A `ref` cannot point at a member, so for such
  /// a handle this throws `std::invalid_argument`; store the `frozen` itself.
  operator ref<T>() const {  // NOLINT(google-explicit-constructor)
    detail::header* object = edge_.target();
    if (object == nullptr) return nullptr;
    if (detail::handle_tag::of(edge_.slot()) != 0 &&
        (value_ != object->payload<T>() ||
         !detail::has_type(object, detail::token_of<T>().name()))) {
      detail::throw_invalid_argument(
          "firn: this frozen handle points at a member, where a whole object is needed");
    }
    detail::retain(object);
    return detail::adopt<ref<T>>(detail::handle_tag::aim(object, value_));
  }

  /// Explicit, so that a function overloaded for `frozen<Base>` and `ref<Base>` gets the former.
  template <class Base, detail::if_derived<T, Base> = 0>
  explicit operator ref<Base>() const {
    return operator ref<T>();
  }

  [[nodiscard]] const T* get() const noexcept { return value_; }

  void reset() noexcept { *this = nullptr; }
  void swap(frozen& other) noexcept {
    std::swap(value_, other.value_);
    std::swap(edge_.slot(), other.edge_.slot());
  }
  friend void swap(frozen& a, frozen& b) noexcept { a.swap(b); }

 private:
  template <class>
  friend class frozen;
  friend struct detail::access;

  /// Takes over a reference to a frozen object, with the tag of a `frozen`.
  frozen(detail::header* tagged, const T* part) noexcept
      : value_(part), edge_(detail::edge<detail::any_object>::adopt(tagged)) {}

  /// `value_` has the offset, so the tag only says whether it is that of a member, or of a base.
  void mark_as_member() noexcept {
    edge_.slot() =
        detail::handle_tag::with(edge_.slot(), detail::word{1} << detail::handle_tag::shift);
  }

  const T* value_ = nullptr;
  // Not traced: what is frozen cannot lead back to a mutable object.
  detail::edge<detail::any_object> edge_;
};

template <class T>
inline constexpr detail::shape detail::own_shape<frozen<T>> = detail::shape::handle;

namespace detail {

template <own<shape::handle> Handle>
bool shows_member(const Handle& handle) noexcept {
  return is_instance<Handle, frozen> && handle_tag::of(access::edge_of(handle).slot()) != 0;
}

/// The object that a handle shows a base of.
template <own<shape::handle> Handle>
whole_object whole_behind(const Handle& handle) noexcept {
  if (!handle) return {};
  return whole_of(*handle.get(), shows_member(handle) ? nullptr : access::edge_of(handle).target());
}

}  // namespace detail
}  // namespace firn

#endif  // FIRN_FROZEN_H_
