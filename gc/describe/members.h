// The data members of a record, with its bases opened in place. Tracing needs only the members that
// can hold edges, so a class may list no others. The other features need all, and have to know if
// they have them.

#ifndef FIRN_GC_DESCRIBE_MEMBERS_H_
#define FIRN_GC_DESCRIBE_MEMBERS_H_

#include <firn/gc/describe/record.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// Names the field of `Record` that has this position.
template <class Record, std::size_t Position>
struct member_id {
  /// If so, a visit gets a temporary.
  static constexpr bool is_copy =
      !std::is_reference_v<decltype(std::remove_cvref_t<decltype(slot_at<Position>(
                                        std::declval<pack_of<Record>>()))>::field)>;
};

/// Calls `f(field_of_a, field_of_b, id)` until it returns false.
template <class T, class F>
bool all_members(const T& a, const T& b, F&& f) {
  [[maybe_unused]] const auto visit = [&]<class Field>(const Field& x, const Field& y,
                                                       auto id) -> bool {
    if constexpr (base_record<Field, T>) {
      return detail::all_members(x, y, f);
    } else {
      return f(x, y, id);
    }
  };
  [[maybe_unused]] const auto ours = tie_fields(a);
  [[maybe_unused]] const auto theirs = tie_fields(b);
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return (visit(slot_at<I>(ours).field, slot_at<I>(theirs).field, member_id<T, I>{}) && ...);
  }(typename pack_of<T>::positions());
}

/// Calls `f(field, id)`.
template <class T, class F>
void each_member(const T& record, F&& f) {
  [[maybe_unused]] const auto visit = [&]<class Field>(const Field& field, auto id) {
    if constexpr (base_record<Field, T>) {
      detail::each_member(field, f);
    } else {
      f(field, id);
    }
  };
  [[maybe_unused]] const auto fields = tie_fields(record);
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (visit(slot_at<I>(fields).field, member_id<T, I>{}), ...);
  }(typename pack_of<T>::positions());
}

/// Calls `f(std::type_identity<Field>(), id)`.
template <class T, class F>
constexpr void each_member_type(F&& f) {
  [[maybe_unused]] const auto visit = [&]<class Field>(std::type_identity<Field> type, auto id) {
    if constexpr (base_record<Field, T>) {
      detail::each_member_type<Field>(f);
    } else {
      f(type, id);
    }
  };
  [&]<class... Fields, std::size_t... I>(type_list<Fields...>, std::index_sequence<I...>) {
    (visit(std::type_identity<std::remove_cvref_t<Fields>>(), member_id<T, I>{}), ...);
  }(typename parts<T>::types(), typename pack_of<T>::positions());
}

/// How much of an object its known members account for.
enum class coverage : std::uint8_t {
  unknown,
  part,      // There is other data, or a member that lies elsewhere.
  doubtful,  // All but gaps that the padding of a base class could explain.
  padded,    // All but gaps that look like padding, in which a small member could hide.
  complete,
};

struct member_span {
  static constexpr std::size_t nowhere = ~std::size_t{0};  // For the copy of a field.

  std::size_t offset;
  std::size_t size;
  std::size_t alignment;
};

[[nodiscard]] coverage coverage_by(std::span<member_span> members, extent whole,
                                   std::size_t alignment, bool is_polymorphic) noexcept;

/// `record` must be a whole object, and not a base of one.
template <class T>
[[nodiscard]] coverage coverage_of(const T& record) noexcept {
  const extent whole = {address_of(record), sizeof(T)};
  if constexpr (listed_record<T>) {
    static constinit std::atomic<coverage> known = coverage::unknown;
    if (const coverage found = known.load(std::memory_order_relaxed); found != coverage::unknown)
        [[likely]]
      return found;
    std::array<member_span, parts<T>::most()> members;
    std::size_t count = 0;
    detail::each_member(record, [&]<class Field, class Id>(const Field& field, Id /*id*/) {
      const std::size_t offset =
          Id::is_copy ? member_span::nowhere : address_of(field) - whole.start;
      if (!std::is_empty_v<Field>) members[count++] = {offset, sizeof(Field), alignof(Field)};
    });
    return known =
               coverage_by({members.data(), count}, whole, alignof(T), std::is_polymorphic_v<T>);
  } else {
    bool is_inside = true;
    if constexpr (!std::is_standard_layout_v<T>) {
      detail::each_member(record, [&]<class Id>(const auto& field, Id /*id*/) {
        is_inside = is_inside && (Id::is_copy || whole.has(field));
      });
    }
    return is_inside ? coverage::complete : coverage::part;
  }
}

/// Out of line, since the bytes may include padding.
[[nodiscard]] bool same_bytes(extent a, extent b) noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_MEMBERS_H_
