// The parts of a struct or class.
//
// A reference to const looks like any other field, except for its address. So a field is owned if
// it lies within the object. A base class is opened in place, and its fields are measured against
// the whole object, since those of a virtual base can lie anywhere in that.

#ifndef FIRN_GC_DESCRIBE_RECORD_H_
#define FIRN_GC_DESCRIBE_RECORD_H_

#include <firn/gc/describe/shape.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// Only a record with no reference among its fields can tell by their types that they are packed.
template <class T>
inline constexpr std::size_t packing_of = std::is_standard_layout_v<T> ? alignof(T) : 0;

/// The pack of a record's fields. With an `Alignment` of 0, it has copies only if it must.
template <class T, std::size_t Alignment = packing_of<T>>
constexpr auto tie_fields([[maybe_unused]] const T& value) noexcept {
  if constexpr (described_members<T>) {
    return typename members_of<T>::tie()(value, field_probe<Alignment>());
  } else if constexpr (names_fields<T>) {
    return access::fields(value)(field_probe<Alignment>());
  } else if constexpr (lists_fields<T>) {
    return access::fields(value);
  } else if constexpr (is_instance<T, std::pair>) {
    return field_tie<0, true>()(value.first, value.second);
  } else if constexpr (is_instance<T, std::tuple>) {
    return std::apply(field_tie<0, true>(), value);
  } else if constexpr (without_data<T>) {
    return field_tie<0, true>()();
  } else {
    return field_binder<layout_of<T>.fields>::tie(value, field_probe<Alignment>());
  }
}

template <class T, std::size_t Alignment = packing_of<T>>
using pack_of = decltype(tie_fields<T, Alignment>(std::declval<const T&>()));

template <class T>
[[nodiscard]] std::uintptr_t address_of(const T& value) noexcept {
  return reinterpret_cast<std::uintptr_t>(FIRN_DETAIL_ADDRESS(value));
}

/// The bytes of an object.
struct extent {
  std::uintptr_t start;
  std::size_t size;

  [[nodiscard]] bool has(const auto& field) const noexcept {
    return address_of(field) - start < size;
  }
};

/// Whether this one of the expressions in `list` goes through a pointer, other than `this`.
consteval bool follows_pointer(std::string_view list, std::size_t position) {
  int depth = 0;
  bool follows = false;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const bool arrow = list.substr(i).starts_with("->");
    if (position == 0 && list[i] == '*')
      follows = follows || !list.substr(i + 1).starts_with("this");
    if (position == 0 && arrow) follows = follows || !list.substr(0, i).ends_with("this");
    if (arrow) {
      ++i;
    } else if (list[i] == ',' && depth == 0) {
      if (position-- == 0) break;
    } else {
      depth += int{list[i] == '(' || list[i] == '<'} - int{list[i] == ')' || list[i] == '>'};
    }
  }
  return follows;
}

/// A polymorphic class may list what it owns through a pointer, which no reference member looks
/// like.
template <class T, std::size_t Position>
concept claimed_by_list = std::is_polymorphic_v<T> && !described_members<T> &&
                          follows_pointer(access::list_text<T>(), Position);

template <class Field, class T>
concept base_record = std::is_base_of_v<Field, T> && !std::is_same_v<Field, T> && !is_leaf<Field> &&
                      shaped<Field, shape::record>;

template <class T>
struct parts<T, shape::record> {
  using types = typename pack_of<T>::types;

  /// Whether `each` might come to one field twice, as it does by two ways to a virtual base.
  static constexpr bool may_repeat = listed_record<T> || !std::is_standard_layout_v<T>;

  /// The most calls that `each` makes.
  static consteval std::size_t most() {
    return []<class... Fields>(type_list<Fields...>) {
      return (most_for<std::remove_cvref_t<Fields>>() + ... + 0);
    }(types{});
  }

  static void each(const T& record, auto&& f) {
    each_within({address_of(record), sizeof(T)}, record, f);
  }

  static void each_within([[maybe_unused]] extent whole, const T& record,
                          [[maybe_unused]] auto& f) {
    [[maybe_unused]] const auto fields = tie_fields(record);
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      (visit<claimed_by_list<T, I>>(whole, record, slot_at<I>(fields).field, f), ...);
    }(typename pack_of<T>::positions());
  }

 private:
  template <class Field>
  static consteval std::size_t most_for() {
    if constexpr (base_record<Field, T>) return parts<Field>::most();
    return 1;
  }

  template <bool Claimed, class Field>
  static void visit(extent whole, const T& record, const Field& field, auto& f) {
    if constexpr (Claimed || (!base_record<Field, T> && !may_repeat)) {
      f(field);
    } else if constexpr (!base_record<Field, T>) {
      if (whole.has(field)) f(field);
    } else if (whole.has(field)) {
      parts<Field>::each_within(whole, field, f);
    } else if constexpr (std::is_convertible_v<const T*, const Field*>) {
      // The record is itself only a base of something, and this may be a virtual base of it.
      if (std::addressof(field) == std::addressof(record)) parts<Field>::each(field, f);
    }
  }
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_RECORD_H_
