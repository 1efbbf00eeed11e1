/// \file
/// What `ref` and `frozen` have in common: identity, and the component that they point into.

#ifndef FIRN_HANDLE_H_
#define FIRN_HANDLE_H_

#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/describe/parts.h>
#include <firn/gc/object/checked.h>
#include <firn/gc/object/count.h>
#include <firn/gc/object/handle_tag.h>

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

namespace firn {
namespace detail {

/// The read interface of a handle, in terms of its `get()` and its edge.
template <class Derived, class T>
class handle_base {
 public:
  using element_type = T;

  const T& operator*() const noexcept { return *operator->(); }
  const T* operator->() const noexcept {
    const T* value = self().get();
    check(value != nullptr, "a null handle was dereferenced");
    if (value == nullptr) FIRN_DETAIL_UNREACHABLE();  // Lets the test in `get()` fold away.
    return value;
  }
  explicit operator bool() const noexcept { return self().get() != nullptr; }

  /// The references to a mutable target; for a frozen one, those that lead into its component from
  /// outside. Zero if null.
  [[nodiscard]] std::size_t use_count() const noexcept {
    header* target = access::edge_of(self()).target();
    return target != nullptr ? detail::handle_count(target) : 0;
  }

  friend bool operator==(const Derived& handle, std::nullptr_t) noexcept { return !handle; }

  template <class Hash>
  friend Hash AbslHashValue(Hash hash, const Derived& handle) {
    return Hash::combine(std::move(hash), handle.get());
  }

  /// For `boost::hash`.
  friend std::size_t hash_value(const Derived& handle) noexcept {
    return std::hash<const T*>{}(handle.get());
  }

 private:
  friend Derived;
  handle_base() = default;

  const Derived& self() const noexcept { return static_cast<const Derived&>(*this); }
};

template <class H>
concept handle = std::derived_from<H, handle_base<H, typename H::element_type>>;

template <class A, class B>
concept comparable_handles =
    handle<A> && handle<B> && requires(const A& a, const B& b) { a.get() == b.get(); };

/// Handles of any kind compare by the address of what they point at.
template <class A, class B>
  requires comparable_handles<A, B>
bool operator==(const A& a, const B& b) noexcept {
  return a.get() == b.get();
}

template <class A, class B>
  requires comparable_handles<A, B>
std::strong_ordering operator<=>(const A& a, const B& b) noexcept {
  return std::compare_three_way{}(a.get(), b.get());
}

template <class Base>
int take_as_base(Base* object);

/// `int`, if a handle to a `Derived` converts to one to a `Base`. Not a concept, whose answer would
/// be kept from the time when `Derived` was incomplete.
template <class Derived, class Base>
using if_derived = std::enable_if_t<!std::is_same_v<Derived, Base> && std::is_class_v<Base> &&
                                        !std::is_const_v<Base>,
                                    decltype(take_as_base<Base>(static_cast<Derived*>(nullptr)))>;

/// A handle that takes over a reference which is already counted, and may have a tag.
template <handle H>
H adopt(header* target) noexcept {
  H result;
  access::edge_of(result).slot() = target;
  return result;
}

template <handle H>
header* component_of(const H& handle) noexcept {
  header* target = handle ? access::edge_of(handle).target() : nullptr;
  return target != nullptr ? representative(target) : nullptr;
}

}  // namespace detail

/// Names a component while it lives, for use as a key. The default value is that of a null handle.
enum class component_key : std::uintptr_t {};

/// The same for all handles into one component. A mutable object is a component by itself. O(1).
template <detail::handle H>
[[nodiscard]] component_key component_id(const H& handle) noexcept {
  return component_key{reinterpret_cast<std::uintptr_t>(detail::component_of(handle))};
}

/// Whether both handles point into one component, so that their targets die together. O(1).
template <detail::handle A, detail::handle B>
[[nodiscard]] bool same_component(const A& a, const B& b) noexcept {
  return a && component_id(a) == component_id(b);
}

/// The number of objects in the handle's component; zero if null. Linear in that number.
template <detail::handle H>
[[nodiscard]] std::size_t component_size(const H& handle) noexcept {
  const detail::header* member = detail::component_of(handle);
  if (member == nullptr) return 0;
  std::size_t size = 1;
  if (member->is_frozen() && (member->get() & detail::bits::cyclic) != 0) {
    while ((member = member->next()) != nullptr) ++size;
  }
  return size;
}

}  // namespace firn

template <firn::detail::handle H>
struct std::hash<H> {
  std::size_t operator()(const H& handle) const noexcept {
    return std::hash<const typename H::element_type*>{}(handle.get());
  }
};

#endif  // FIRN_HANDLE_H_
