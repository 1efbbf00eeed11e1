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

template <class T>
auto tie_fields(const T& value) noexcept {
  if constexpr (lists_fields<T>) {
    return access::fields(value);
  } else if constexpr (std::is_aggregate_v<T>) {
    return tie_aggregate(value);
  } else {
    return std::apply([](auto&... field) { return std::tie(field...); }, value);
  }
}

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
concept claimed_by_list =
    std::is_polymorphic_v<T> && follows_pointer(access::list_text<T>(), Position);

template <class Field, class T>
concept base_record =
    std::is_base_of_v<Field, T> && !std::is_same_v<Field, T> && shape_of<Field>() == shape::record;

template <class T>
struct parts<T, shape::record> {
  // A field that stays writable in a const record keeps its `&`, for which it is then refused.
  template <class... Fields>
  static auto list(std::tuple<Fields&...>)
      -> type_list<std::conditional_t<std::is_const_v<Fields>, Fields, Fields&>...>;
  using types = decltype(list(tie_fields(std::declval<const T&>())));

  /// Whether `each` might come to one field twice, as it does by two ways to a virtual base.
  static constexpr bool may_repeat = lists_fields<T> || !std::is_standard_layout_v<T>;

  /// The most calls that `each` makes.
  static consteval std::size_t most() {
    return []<class... Fields>(type_list<Fields...>) {
      return (most_for<std::remove_cvref_t<Fields>>() + ... + 0);
    }(types{});
  }

  static void each(const T& record, auto&& f) {
    each_within({address_of(record), sizeof(T)}, record, f);
  }

  static void each_within(extent whole, const T& record, auto& f) {
    // Every map has pairs, and tuples are slow to compile.
    if constexpr (is_instance<T, std::pair> && !lists_fields<T>) {
      visit<false>(whole, record, record.first, f);
      visit<false>(whole, record, record.second, f);
    } else {
      const auto fields = tie_fields(record);
      [&]<std::size_t... I>(std::index_sequence<I...>) {
        (visit<claimed_by_list<T, I>>(whole, record, std::get<I>(fields), f), ...);
      }(std::make_index_sequence<std::tuple_size_v<decltype(fields)>>{});
    }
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
