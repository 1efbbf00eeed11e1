/// \file
/// Casts from a handle to a base class to a handle to a derived one.

#ifndef FIRN_REF_CAST_H_
#define FIRN_REF_CAST_H_

#include <firn/back_ref.h>
#include <firn/frozen.h>
#include <firn/ref.h>
#include <firn/weak.h>

#include <type_traits>
#include <utility>

namespace firn {
namespace detail {

/// The same handle, showing `part` of its object. Null if that is.
template <class T, class From>
ref<T> recast(ref<From>& handle, const T* part) noexcept {
  if (part == nullptr) return nullptr;
  header* object = handle_tag::without(access::edge_of(handle).take());
  // An object may derive from `T` in its turn.
  if constexpr (!std::is_polymorphic_v<T> && !std::is_final_v<T>) {
    if (!has_type(object, token_of<T>().name())) note_seen_as_base<T>(object);
  }
  return adopt<ref<T>>(handle_tag::aim(object, part));
}

template <class T, class From>
frozen<T> recast(frozen<From>& handle, const T* part) noexcept {
  if (part == nullptr) return nullptr;
  return access::construct<frozen<T>>(access::edge_of(handle).take(), part);
}

/// A handle that owns its target.
template <class H>
concept owning_handle = is_instance<H, ref> || is_instance<H, frozen>;

template <class From, class T>
concept casts_statically =
    std::is_class_v<T> && requires(const From* from) { static_cast<const T*>(from); };

template <class From, class T>
concept casts_dynamically = std::is_class_v<T> && (std::is_polymorphic_v<From> ||
                                                   std::is_convertible_v<const From*, const T*>);

}  // namespace detail

/// A handle of the same kind to the same object, as a `T`; null if it is not one. As
/// `dynamic_cast`, it goes down and across, and needs RTTI and a polymorphic class to start from.
template <class T, detail::owning_handle H>
  requires detail::casts_dynamically<typename H::element_type, T>
[[nodiscard]] auto dynamic_ref_cast(H handle) noexcept {
  return detail::recast(handle, detail::dynamic_pointer<T>(handle.get()));
}

template <class T, detail::casts_dynamically<T> From>
[[nodiscard]] back_ref<T> dynamic_ref_cast(const back_ref<From>& handle) noexcept {
  return firn::dynamic_ref_cast<T>(handle.lock());
}

template <class T, detail::casts_dynamically<T> From>
[[nodiscard]] weak<T> dynamic_ref_cast(const weak<From>& handle) {
  return firn::dynamic_ref_cast<T>(handle.lock());
}

/// The same for an object that you know to be a `T`, as `static_cast`. It needs no virtual
/// function. If there is one, a checked build aborts on a wrong `T`.
template <class T, detail::owning_handle H>
  requires detail::casts_statically<typename H::element_type, T>
[[nodiscard]] auto static_ref_cast(H handle) noexcept {
  if constexpr (detail::checked && detail::has_rtti &&
                std::is_polymorphic_v<typename H::element_type>) {
    detail::check(!handle || detail::dynamic_pointer<T>(handle.get()) != nullptr,
                  "static_ref_cast to a class that the object is not of");
  }
  return detail::recast(handle, static_cast<const T*>(handle.get()));
}

template <class T, detail::casts_statically<T> From>
[[nodiscard]] back_ref<T> static_ref_cast(const back_ref<From>& handle) noexcept {
  return firn::static_ref_cast<T>(handle.lock());
}

template <class T, detail::casts_statically<T> From>
[[nodiscard]] weak<T> static_ref_cast(const weak<From>& handle) {
  return firn::static_ref_cast<T>(handle.lock());
}

}  // namespace firn

#endif  // FIRN_REF_CAST_H_
