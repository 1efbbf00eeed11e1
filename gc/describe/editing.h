// Writing to the members of a record that is being made, bit-fields and packed members too.

#ifndef FIRN_GC_DESCRIBE_EDITING_H_
#define FIRN_GC_DESCRIBE_EDITING_H_

#include <firn/gc/describe/members.h>

#include <cstddef>
#include <cstring>
#include <type_traits>

namespace firn::detail {

inline constexpr std::size_t most_reached = 30;

/// Its `reach` does what `FIRN_DETAIL_REACH` says, in an aggregate that has `Count` fields.
template <std::size_t Count>
struct field_reacher;

#define FIRN_DETAIL_REACH_1(row, x) FIRN_DETAIL_REACH(((row) * 10), x##0)
#define FIRN_DETAIL_REACH_2(row, x) \
  FIRN_DETAIL_REACH_1(row, x) FIRN_DETAIL_REACH(((row) * 10) + 1, x##1)
#define FIRN_DETAIL_REACH_3(row, x) \
  FIRN_DETAIL_REACH_2(row, x) FIRN_DETAIL_REACH(((row) * 10) + 2, x##2)
#define FIRN_DETAIL_REACH_4(row, x) \
  FIRN_DETAIL_REACH_3(row, x) FIRN_DETAIL_REACH(((row) * 10) + 3, x##3)
#define FIRN_DETAIL_REACH_5(row, x) \
  FIRN_DETAIL_REACH_4(row, x) FIRN_DETAIL_REACH(((row) * 10) + 4, x##4)
#define FIRN_DETAIL_REACH_6(row, x) \
  FIRN_DETAIL_REACH_5(row, x) FIRN_DETAIL_REACH(((row) * 10) + 5, x##5)
#define FIRN_DETAIL_REACH_7(row, x) \
  FIRN_DETAIL_REACH_6(row, x) FIRN_DETAIL_REACH(((row) * 10) + 6, x##6)
#define FIRN_DETAIL_REACH_8(row, x) \
  FIRN_DETAIL_REACH_7(row, x) FIRN_DETAIL_REACH(((row) * 10) + 7, x##7)
#define FIRN_DETAIL_REACH_9(row, x) \
  FIRN_DETAIL_REACH_8(row, x) FIRN_DETAIL_REACH(((row) * 10) + 8, x##8)
#define FIRN_DETAIL_REACH_10(row, x) \
  FIRN_DETAIL_REACH_9(row, x) FIRN_DETAIL_REACH(((row) * 10) + 9, x##9)
#define FIRN_DETAIL_REACH_BEFORE_a
#define FIRN_DETAIL_REACH_BEFORE_b FIRN_DETAIL_REACH_10(0, a)
#define FIRN_DETAIL_REACH_BEFORE_c FIRN_DETAIL_REACH_BEFORE_b FIRN_DETAIL_REACH_10(1, b)
#define FIRN_DETAIL_REACHER(row, x, few)                                   \
  template <>                                                              \
  struct field_reacher<((row) * 10) + (few)> {                             \
    constexpr auto operator()(auto& value, auto firn_position,             \
                              [[maybe_unused]] auto... firn_given) const { \
      auto& [FIRN_DETAIL_BEFORE_##x FIRN_DETAIL_FEW_##few(x)] = value;     \
      FIRN_DETAIL_REACH_BEFORE_##x FIRN_DETAIL_REACH_##few(row, x)         \
    }                                                                      \
  };
// clang-format off
FIRN_DETAIL_BEGIN_LOOSE_ACCESS
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_REACHER, 0, a)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_REACHER, 1, b)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_REACHER, 2, c)
FIRN_DETAIL_END_LOOSE_ACCESS
// clang-format on

template <class T>
concept reachable =
    described_members<T> || (!lists_fields<T> && layout_of<T>.fields <= most_reached);

/// The `field_address` of a field; or else it is a bit-field, and takes what is `given`.
template <std::size_t Position, class Record, class T = std::remove_const_t<Record>>
constexpr auto reach_field(Record& record, [[maybe_unused]] auto... given) {
  constexpr std::integral_constant<std::size_t, Position> position;
  if constexpr (!pack_of<T, 0>::has_copies) {
    return field_address(FIRN_DETAIL_ADDRESS(slot_at<Position>(tie_fields<T, 0>(record)).field));
  } else if constexpr (described_members<T>) {
    return typename members_of<T>::reach()(record, position, given...);
  } else if constexpr (reachable<T>) {
    return field_reacher<layout_of<T>.fields>()(record, position, given...);
  }
}

/// Returns false if `value` does not fit.
template <std::size_t Position, class T, class Field>
bool store_field(T& record, const Field& value) {
  if constexpr (std::is_void_v<decltype(reach_field<Position>(record))>) {
    reach_field<Position>(record, value);
    if constexpr (std::is_scalar_v<Field>)
      return slot_at<Position>(tie_fields(record)).field == value;
  } else {
    const auto* place = reinterpret_cast<const std::byte*>(reach_field<Position>(record).address);
    std::memcpy(const_cast<std::byte*>(place), FIRN_DETAIL_ADDRESS(value), sizeof(Field));
  }
  return true;
}

/// Calls `f(field, id)` with a writable field, even if that is const in name, until it returns
/// false. If a bit-field has no room for what `f` gave it, goes on only if `too_wide()` says so.
template <class T, class F, class TooWide>
bool edit_members(T& record, F&& f, TooWide&& too_wide) {
  static_assert(
      !pack_of<T, 0>::has_copies || reachable<T>,
      "Firn cannot write to a bit-field or packed member through FIRN_FIELDS, or among more "
      "than 30 fields. Move such members into a plain struct, or use FIRN_DESCRIBE.");
  [[maybe_unused]] const auto visit = [&]<class Field, std::size_t I>(const Field& field,
                                                                      member_id<T, I> id) -> bool {
    if constexpr (base_record<Field, T>) {
      return detail::edit_members(const_cast<Field&>(field), f, too_wide);
    } else if constexpr (member_id<T, I>::is_copy) {
      Field copy = field;
      return f(copy, id) && (store_field<I>(record, copy) || too_wide());
    } else {
      return f(const_cast<Field&>(field), id);
    }
  };
  [[maybe_unused]] const auto fields = tie_fields(record);
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return (visit(slot_at<I>(fields).field, member_id<T, I>{}) && ...);
  }(typename pack_of<T>::positions());
}

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_EDITING_H_
