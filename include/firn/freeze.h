/// \file
/// The steps between mutable and frozen.

#ifndef FIRN_FREEZE_H_
#define FIRN_FREEZE_H_

#include <firn/frozen.h>
#include <firn/gc/cycles/isolation.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/gc/freeze/thaw.h>
#include <firn/gc/lifetime/create.h>
#include <firn/gc/trace/trace.h>
#include <firn/ref.h>

#include <type_traits>
#include <utility>

namespace firn {

/// Freezes, in place, every object that `value` reaches. `value` is anything that Firn can trace,
/// such as a container of `ref`s. Linear in the objects and edges that were not yet frozen.
///
/// If memory runs out, some objects may be frozen and others not, but every count is right and no
/// frozen object reaches a mutable one. Throws `frozen_error` rather than reach an object that is
/// inside `edit(f)`.
template <class Value>
  requires std::is_object_v<Value>
void freeze_reachable(const Value& value) {
  detail::for_each_edge(value, [](const auto& edge) {
    if (!detail::drop_if_expired(edge)) detail::freezer::freeze(edge.target());
  });
}

/// Freezes all that `root` reaches, as `freeze_reachable` does, and returns a handle to `*root`.
/// Other handles into the graph stay valid, and turn read-only. Null gives null.
template <class T>
frozen<T> freeze(ref<T> root) {
  if (!root) return nullptr;
  freeze_reachable(root);
  const T* value = root.get();
  return detail::access::construct<frozen<T>>(
      detail::handle_tag::without(detail::access::edge_of(root).take()), value);
}

/// The type of `as_group`.
struct as_group_t {
  explicit as_group_t() = default;
};
inline constexpr as_group_t as_group{};

/// The same, but all that it freezes shares one count, and so lives and dies together. Quicker than
/// finding the components, and throws only inside `edit(f)`.
template <class T>
frozen<T> freeze(ref<T> root, as_group_t /*tag*/) {
  if (root) detail::freezer::freeze_as_group(detail::access::edge_of(root).target());
  return freeze(std::move(root));
}

/// Freezes as `freeze` does, provided that `root` is the only way into what is not yet frozen.
/// Otherwise throws `frozen_error`, which names the type of an object that has an outside handle,
/// and leaves `root` and its graph as they were. References from dead cycles do not count, except
/// where they cannot be collected: in a destructor or a `cycle_pause`.
template <class T>
frozen<T> freeze_isolated(ref<T>&& root) {
  if (root) detail::require_isolated([&] { return detail::roots_in(root); }, "freeze_isolated()");
  freeze_reachable(root);
  return freeze(std::move(root));
}

/// Creates a `T` as `make` does, and freezes it.
template <detail::storable T, class... Args>
  requires detail::buildable_from<T, Args...>
[[nodiscard]] frozen<T> make_frozen(Args&&... args) {
  return freeze(make<T>(std::forward<Args>(args)...));
}

/// A mutable copy of the target and the rest of its component, with the same edges among them. Each
/// is copied as the class that it was made as. All else is shared, and stays as it is. A mutable
/// object is a component by itself. Linear in the component. Null gives null.
///
/// Throws `frozen_error` if a member has no copy constructor.
template <class Ref>
  requires detail::is_instance<Ref, ref>
[[nodiscard]] Ref thaw(const Ref& handle) {
  if (!handle) return nullptr;
  using type = typename Ref::element_type;
  const auto& original = detail::access::edge_of(handle);
  detail::header* copy = detail::thaw(original.target());
  if constexpr (std::is_class_v<type> && !std::is_polymorphic_v<type>) {
    if (!detail::has_type(copy, detail::token_of<type>().name()))
      detail::note_seen_as_base<type>(copy);
  }
  return detail::adopt<Ref>(
      detail::handle_tag::with(copy, detail::handle_tag::of(original.tagged())));
}

/// The same. Throws `std::invalid_argument` if `handle` points at a member.
template <class T>
[[nodiscard]] ref<T> thaw(const frozen<T>& handle) {
  const ref<T> whole = handle;
  return firn::thaw(whole);
}

}  // namespace firn

#endif  // FIRN_FREEZE_H_
