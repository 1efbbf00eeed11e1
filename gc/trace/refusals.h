// The types that cannot be frozen, one level deep, and what the user is told about each.

#ifndef FIRN_GC_TRACE_REFUSALS_H_
#define FIRN_GC_TRACE_REFUSALS_H_

#include <firn/gc/trace/owned.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <type_traits>

namespace firn::detail {

#if FIRN_STRICT
inline constexpr bool strict_build = true;
#else
inline constexpr bool strict_build = false;
#endif

/// Specialised for types that change behind a const reference by design.
template <class T>
inline constexpr bool changes_when_const = false;

template <class T>
concept writable = !std::is_const_v<T> && !std::is_function_v<T>;

template <class T>
consteval bool smart_pointer_to_writable() {
  if constexpr (is_instance<T, std::shared_ptr> || is_instance<T, std::weak_ptr> ||
                is_instance<T, std::unique_ptr>) {
    return writable<typename T::element_type>;
  }
  return false;
}

template <class T>
consteval bool view_of_writable() {
  if constexpr (is_instance<T, std::reference_wrapper>) {
    return writable<typename T::type>;
  } else if constexpr (std::is_class_v<T>) {
    if constexpr (requires(const T& span) { span.data(), span.subspan(0); }) {
      return writable<std::remove_pointer_t<decltype(std::declval<const T&>().data())>>;
    }
  }
  return false;
}

enum class refusal : std::uint8_t {
  none,
  pointer,
  reference,
  smart_pointer,
  view,
  atom,
  incomplete,
  inherited_list,
  base_with_data,
  anonymous_union,
  too_many_fields,
  opaque,
  function_object,
  copied_ref,
};

/// Of a complete type. `opaque` takes more than one level, and is left to the survey.
template <class T>
consteval refusal refusal_of() {
  if constexpr (std::is_pointer_v<T>) {
    return writable<std::remove_pointer_t<T>> ? refusal::pointer : refusal::none;
  } else if constexpr (!std::is_class_v<T> || is_leaf<T>) {
    return refusal::none;
  } else if constexpr (smart_pointer_to_writable<T>()) {
    return refusal::smart_pointer;
  } else if constexpr (view_of_writable<T>()) {
    return refusal::view;
  } else if constexpr (changes_when_const<T>) {
    return refusal::atom;
  } else if constexpr (lists_fields<T> && !std::is_empty_v<T> && !described<T>) {
    return access::lists_own_fields<T>() ? refusal::none : refusal::inherited_list;
  } else if constexpr (unlisted_aggregate<T>) {
    switch (layout_of<T>.in_the_way) {
      case obstacle::base_with_data:
        return refusal::base_with_data;
      case obstacle::anonymous_union:
        return refusal::anonymous_union;
      case obstacle::too_many:
        return refusal::too_many_fields;
      case obstacle::none:
        break;
    }
  }
  return refusal::none;
}

/// Does not compile, unless `Why` is `none`. The compiler names `Refused` beside the message.
template <class Refused, refusal Why>
consteval bool refuse() {
  static_assert(Why != refusal::pointer,
                "Firn: a pointer to non-const would let a frozen object change. Use firn::ref<T>, "
                "a pointer to const, or firn::shallow<T*>.");
  static_assert(Why != refusal::reference,
                "Firn: a reference to non-const, or a mutable member, would let a frozen object "
                "change. Make it const, or hold it in a firn::shallow.");
  static_assert(Why != refusal::smart_pointer,
                "Firn: a smart pointer to non-const would let a frozen object change. Use "
                "firn::ref<T>, point to const, or wrap the pointer in firn::shallow.");
  static_assert(Why != refusal::view,
                "Firn: a span or reference_wrapper of non-const would let a frozen object change. "
                "View const elements, or wrap it in firn::shallow.");
  static_assert(Why != refusal::atom,
                "Firn: an atom would let a frozen object change. Keep it outside, or wrap it in "
                "firn::shallow.");
  static_assert(Why != refusal::incomplete,
                "Firn must look inside this type for refs, but it is incomplete here. Define it "
                "first, or specialise firn::is_leaf for it.");
  static_assert(Why != refusal::inherited_list,
                "Firn: this class adds members to a base that uses FIRN_FIELDS. Give it its own "
                "FIRN_FIELDS(static_cast<const Base&>(*this), members...).");
  static_assert(
      Why != refusal::base_with_data,
      "Firn cannot find the fields of a struct that has a base class with data. List them "
      "with FIRN_FIELDS(static_cast<const Base&>(*this), members...).");
  static_assert(
      Why != refusal::anonymous_union,
      "Firn cannot find the fields of a struct that has an anonymous union or struct. List the "
      "others with FIRN_FIELDS(members...), or specialise firn::is_leaf if none holds a ref.");
  static_assert(Why != refusal::too_many_fields,
                "Firn cannot count the fields of this struct: it has too many, or both a built-in "
                "array and a field with no default constructor. List them with "
                "FIRN_FIELDS(members...), or specialise firn::is_leaf if none holds a ref.");
  static_assert(Why != refusal::opaque,
                "FIRN_STRICT: this class could hide a firn::ref. List its members with "
                "FIRN_FIELDS(members...) or FIRN_DESCRIBE, or specialise firn::is_leaf if it holds "
                "none, or wrap it "
                "in firn::shallow.");
  static_assert(
      Why != refusal::function_object,
      "FIRN_STRICT: this container's comparator, hasher or deleter could hold a firn::ref, "
      "and is not traced. Give it a firn::frozen instead, or specialise firn::is_leaf for it.");
  static_assert(
      Why != refusal::copied_ref,
      "Firn: this type's describe<T>::to returns a copy of a ref, and tracing needs the ref "
      "itself. Return a const reference to the member that has it, or a std::tie of members.");
  return true;
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_REFUSALS_H_
