/// \file
/// `box<T>`: one frozen value on the heap.

#ifndef FIRN_BOX_H_
#define FIRN_BOX_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/modify.h>
#include <firn/errors.h>
#include <firn/fields.h>
#include <firn/gc/lifetime/create.h>

#include <compare>
#include <concepts>
#include <functional>
#include <iosfwd>
#include <span>
#include <type_traits>
#include <utility>

namespace firn {

template <detail::element T>
class box;

namespace detail {

template <class T>
concept not_box = !firn_box<std::remove_cvref_t<T>>;

/// Asks about `T` last, which may be incomplete while a box is copied.
template <class From, class T>
concept box_source =
    std::same_as<std::remove_cvref_t<From>, T> ||
    (!std::same_as<std::remove_cvref_t<From>, box<T>> && std::convertible_to<From, T>);

[[noreturn]] inline void throw_moved_box() {
  throw_invalid_argument("firn: a box was read after a move, and its type has no default value");
}

}  // namespace detail

/// A deeply frozen `T` that copies in O(1), and compares, orders and hashes by value. Use it for a
/// large member that seldom changes, or for a recursive type: `T` may be incomplete.
///
/// A box is never null. One that has been moved from holds `T()`; if there is no such value,
/// reading it throws. To make one of a value that reaches a mutable object throws `frozen_error`.
///
/// Threads: any number may read, copy and derive from one box.
template <detail::element T>
class box {
 public:
  using value_type = T;
  using boxed_type = T;

  /// Holds `T()`. Allocates nothing, unless making that could throw.
  template <class U = T, class = decltype(U())>
  constexpr box() noexcept(noexcept(U())) {
    if constexpr (!noexcept(U())) cell_ = new_cell();
  }

  template <detail::box_source<T> From = T>
  box(From&& value)  // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
      : cell_(new_cell(std::forward<From>(value))) {}

  /// Holds `T(args...)`.
  template <class... Args>
    requires detail::buildable_from<T, Args...>
  explicit box(std::in_place_t /*tag*/, Args&&... args)
      : cell_(new_cell(std::forward<Args>(args)...)) {}

  [[nodiscard]] const T& get() const {
    if (!is_counted()) [[unlikely]]
      return default_value();
    return *node()->template payload<T>();
  }
  const T& operator*() const { return get(); }
  const T* operator->() const { return std::addressof(get()); }

  /// A box of `f(value)`.
  template <detail::updater<T> F>
  [[nodiscard]] box update(F f) const {
    return box(std::in_place, static_cast<T>(std::invoke(f, get())));
  }

  /// A box of the value as `f(T&)` leaves it. See `update_in`, of which this is one level.
  template <detail::modifier<T> F>
  [[nodiscard]] box modify(F f) const& {
    return box(*this).modify(std::move(f));
  }
  template <detail::modifier<T> F>
  [[nodiscard]] box modify(F f) && {
    edit(detail::modifying(f));
    return std::move(*this);
  }

  /// Whether both have the same storage, and so are equal. O(1).
  [[nodiscard]] bool identical_to(const box& other) const noexcept {
    return node() == other.node();
  }

  /// By value, unless they are identical.
  friend bool operator==(const box& a, const box& b) {
    return a.identical_to(b) || detail::equals(*a, *b);
  }

  template <std::same_as<box> Self, detail::not_box Other>
    requires requires(const typename Self::value_type& a, const Other& b) { a == b; }
  friend bool operator==(const Self& a, const Other& b) {
    return *a == b;
  }

  template <std::same_as<box> Self>
  friend auto operator<=>(const Self& a, const Self& b) {
    return detail::compare_ranges(a.as_range(), b.as_range());
  }

  template <std::same_as<box> Self, detail::not_box Other>
    requires requires(const typename Self::value_type& a, const Other& b) { a <=> b; }
  friend auto operator<=>(const Self& a, const Other& b) {
    return *a <=> b;
  }

  template <class State>
  friend State AbslHashValue(State state, const box& self) {
    return State::combine(std::move(state), *self);
  }

  template <class Char, class Traits, std::same_as<box> Self>
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const Self& self)
    requires requires { out << *self; }
  {
    return out << *self;
  }

 private:
  friend struct detail::access;

  box(detail::from_engine /*tag*/, detail::node_ptr cell) noexcept : cell_(std::move(cell)) {}

  [[nodiscard]] bool is_counted() const noexcept { return node() != nullptr; }
  [[nodiscard]] detail::header* node() const noexcept { return cell_.target(); }
  [[nodiscard]] std::span<const T> as_range() const { return {operator->(), 1}; }

  /// Frozen before it is checked, so that the cycle collector never hears of it.
  template <class... Args>
  static detail::node_ptr new_cell(Args&&... args) {
    auto made = detail::node_ptr::adopt(detail::create_frozen<T>(std::forward<Args>(args)...));
    detail::require_frozen(*made.target()->template payload<T>());
    return made;
  }

  [[FIRN_DETAIL_NOINLINE]] static const T& default_value() {
    if constexpr (std::is_default_constructible_v<T>) {
      return detail::lasting_default<detail::frozen_default<T>>().value;
    } else {
      detail::throw_moved_box();
    }
  }

  template <std::invocable<detail::place<T>> Edit>
  detail::outcome edit(Edit change) {
    if (is_counted() && detail::owns(node(), false)) {
      detail::pin held(node());
      const detail::outcome result = change(detail::place<T>{*node()->template payload<T>()});
      held.end(node());
      detail::require_still_sole(detail::owns(node(), false));
      return result;
    }
    const box original = *this;
    detail::node_ptr copy = new_cell(*original);
    const detail::outcome result =
        change(detail::place<T>{*copy.target()->template payload<T>(), original.operator->()});
    if (result == detail::outcome::changed) cell_ = std::move(copy);
    return result;
  }

  detail::node_ptr cell_;  // Not traced, as that of a `frozen` is not. Null stands for `T()`.
};

template <detail::not_box T>
box(T) -> box<T>;

template <class T>
inline constexpr detail::shape detail::own_shape<box<T>> = detail::shape::box;

}  // namespace firn

template <class T>
struct std::hash<firn::box<T>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_BOX_H_
