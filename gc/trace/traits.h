// What the survey asks of each type by itself.

#ifndef FIRN_GC_TRACE_TRAITS_H_
#define FIRN_GC_TRACE_TRAITS_H_

#include <firn/gc/object/header.h>
#include <firn/gc/trace/owned.h>
#include <firn/gc/trace/refusals.h>

#include <memory>
#include <type_traits>

namespace firn::detail {

/// An object that is seen as a `T` may well be of a derived class.
template <class T>
concept open_class = std::is_polymorphic_v<T> && !std::is_final_v<T>;

/// What it owns is known only at run time; see dynamic.h.
template <class T>
concept dynamic_owner = is_instance<T, std::unique_ptr> && traced_as<T, shape::optional> &&
                        requires { sizeof(pointee_of<T>); } && open_class<pointee_of<T>>;

/// A class that Firn cannot see into, and that has both room for an edge and code to release one.
template <class T>
concept opaque = traced_as<T, shape::opaque> && (std::is_class_v<T> || std::is_union_v<T>) &&
                 !is_leaf<T> && !std::is_trivially_destructible_v<T> && !from_firn<T> &&
                 sizeof(T) >= (std::is_polymorphic_v<T> ? 2 : 1) * sizeof(word);

/// Its image may leave an edge out.
template <class T>
concept stands_for_another =
    traced_as<T, shape::converted> && described<T> && !std::is_trivially_destructible_v<T>;

/// Whether a class that lists these fields has room for an edge besides.
template <class T, class... Fields>
consteval bool may_omit_field(type_list<Fields...> /*listed*/) {
  if constexpr (!traced_as<T, shape::record> || !(names_fields<T> || described_members<T>) ||
                std::is_trivially_destructible_v<T>) {
    return false;
  } else if constexpr (!std::is_standard_layout_v<T> || !(requires { sizeof(Fields); } && ...)) {
    return true;
  } else {
    return (sizeof(Fields) + ... + sizeof(word)) <= sizeof(T);
  }
}

template <class T, class... Fields>
consteval bool may_have_virtual_base(type_list<Fields...> /*listed*/) {
  return std::is_polymorphic_v<T> || ((base_record<std::remove_cvref_t<Fields>, T> &&
                                       !requires(const std::remove_reference_t<Fields>* base) {
                                         static_cast<const T*>(base);
                                       }) ||
                                      ...);
}

template <class T>
struct either_source {
  operator const T&() const;  // NOLINT(google-explicit-constructor)
  operator T&&() const;       // NOLINT(google-explicit-constructor)
};

/// A class that declares a destructor or a copy constructor has none, unless it declares that too.
template <class T>
consteval bool has_move_constructor() {
  if constexpr (std::is_copy_constructible_v<T>) {
    return !requires(either_source<T> source) { T(source); };
  } else {
    return std::is_move_constructible_v<T>;
  }
}

/// Of `T` itself, apart from its parts.
template <class T>
consteval bool has_own_code() {
  if constexpr (!std::is_class_v<T> || is_fixed_array<T>) {
    return false;
  } else if constexpr ((from_firn<T> || from_known_library<T>) && !described<T>) {
    return opaque<T> || is_instance<T, std::unique_ptr> ||
           (own<T, shape::converted> && !std::is_aggregate_v<T>);
  } else if constexpr (std::is_aggregate_v<T> && traced_as<T, shape::record>) {
    // A default that makes an object may throw.
    return !has_move_constructor<T>() || !std::is_nothrow_default_constructible_v<T>;
  } else {
    return !std::is_trivially_destructible_v<T> || !std::is_nothrow_default_constructible_v<T>;
  }
}

/// Programs have these as fields whatever is in them, so only a strict build refuses that.
template <class T>
concept tolerated =
    !strict_build && !described<T> &&
    (traced_as<T, shape::result> || (traced_as<T, shape::variant> && !from_standard<T>) ||
     (traced_container<T> && !is_fixed_array<T> && !allocating_container<T>));

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_TRAITS_H_
