// How a class tells Firn about its members.

#ifndef FIRN_GC_DESCRIBE_ACCESS_H_
#define FIRN_GC_DESCRIBE_ACCESS_H_

#include <firn/traits.h>

#include <type_traits>
#include <utility>

namespace firn::detail {

/// Defined in dynamic.h.
template <class T>
void announce_class();

template <auto Used>
struct using_value {
  using type = void;
};

/// To name this in a class has `announce_class` instantiated at the end of the file, when the class
/// is complete. That holds in a template too, where the body of a member would not be.
template <class This>
struct announcement : using_value<&announce_class<std::remove_cv_t<std::remove_pointer_t<This>>>> {
};

/// The one friend that `FIRN_FIELDS` and the handles let in.
struct access {
  template <class T>
  static auto fields(const T& value) noexcept -> decltype(value.firn_fields()) {
    return value.firn_fields();
  }

  /// The arguments of `FIRN_FIELDS`, as they were written.
  template <class T>
  static constexpr auto list_text() -> decltype(T::firn_list()) {
    return T::firn_list();
  }

  /// False if `T` adds data to a base class whose list it merely inherits.
  template <class T>
  static constexpr bool lists_own_fields() {
    return []<class Member, class Owner>(Member Owner::*) {
      return sizeof(Owner) == sizeof(T);
    }(&T::firn_fields);
  }

  template <class Handle>
  static auto& edge_of(Handle& handle) noexcept {
    return handle.edge_;
  }

  template <class Collection>
  static auto& engine_of(Collection& collection) noexcept {
    return collection.engine_;
  }

  template <class Value>
  static auto counted_node(const Value& value) noexcept -> decltype(value.node()) {
    return value.is_counted() ? value.node() : nullptr;
  }

  template <class Box, class Edit>
  static auto edit_box(Box& box, Edit edit) {
    return box.edit(edit);
  }

  template <class T>
  static auto make_default() -> decltype(T()) {
    return T();
  }

  template <class T, class... Args>
  static T construct(Args&&... args) {
    return T(std::forward<Args>(args)...);
  }
};

template <class T, template <class...> class Template>
inline constexpr bool is_instance = false;
template <template <class...> class Template, class... Args>
inline constexpr bool is_instance<Template<Args...>, Template> = true;

template <class T>
concept lists_fields = requires(const T& value) { access::fields(value); };

/// By `FIRN_FIELDS`, and not by the list that Firn's own classes have.
template <class T>
concept names_fields = requires { access::list_text<T>(); };

template <class T>
concept described_members = requires { firn_detail_members(firn_detail_tag<T>()); };

template <described_members T>
using members_of = decltype(firn_detail_members(firn_detail_tag<T>()));

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_ACCESS_H_
