// The data members of a record, side by side in two objects. Tracing needs only the members that
// can hold edges, so a class may list no others. Comparing needs all, and has to know if it has
// them.

#ifndef FIRN_GC_DESCRIBE_MEMBERS_H_
#define FIRN_GC_DESCRIBE_MEMBERS_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/describe/record.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// Names the field of `Record` that has this position.
template <class Record, std::size_t Position>
struct member_id {};

/// Calls `f(field_of_a, field_of_b, id)` until it returns false. Bases are opened in place.
template <class T, class F>
bool all_members(const T& a, const T& b, F&& f) {
  const auto visit = [&]<class Field>(const Field& x, const Field& y, auto id) -> bool {
    if constexpr (base_record<Field, T>) {
      return detail::all_members(x, y, f);
    } else {
      return f(x, y, id);
    }
  };
  const auto ours = tie_fields(a);
  const auto theirs = tie_fields(b);
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return (visit(std::get<I>(ours), std::get<I>(theirs), member_id<T, I>{}) && ...);
  }(std::make_index_sequence<std::tuple_size_v<decltype(ours)>>{});
}

/// How much of an object its known members account for.
enum class coverage : std::uint8_t {
  part,    // There is other data, or a member that lies elsewhere.
  padded,  // All but gaps that look like padding, in which a small member could hide.
  complete,
};

struct member_span {
  std::size_t offset;
  std::size_t size;
  std::size_t alignment;
};

/// Whether `record`, or a base that it lists, has its pointer to a virtual table at this address.
template <class T>
bool has_table_at(const T& record, std::uintptr_t address) noexcept {
  if constexpr (std::is_polymorphic_v<T>) {
    const auto in_base = [address]<class Field>([[maybe_unused]] const Field& field) {
      if constexpr (base_record<Field, T>) return detail::has_table_at(field, address);
      return false;
    };
    return address_of(record) == address ||
           std::apply([&](const auto&... all) { return (in_base(all) || ...); },
                      tie_fields(record));
  }
  return false;
}

/// For the members of a record. `is_table` says whether an offset is that of such a pointer.
[[nodiscard]] coverage coverage_by(std::span<member_span> members, member_span whole,
                                   absl::FunctionRef<bool(std::size_t)> is_table) noexcept;

template <class T>
[[nodiscard]] coverage coverage_of(const T& record) noexcept {
  if constexpr (lists_fields<T>) {
    std::array<member_span, parts<T>::most()> members;
    std::size_t count = 0;
    detail::all_members(record, record, [&]<class Field>(const Field& field, const Field&, auto) {
      if (std::is_empty_v<Field>) return true;
      members[count++] = {address_of(field) - address_of(record), sizeof(Field), alignof(Field)};
      return true;
    });
    return coverage_by({members.data(), count}, {0, sizeof(T), alignof(T)},
                       [&](std::size_t offset) {
                         return detail::has_table_at(record, address_of(record) + offset);
                       });
  } else {
    const extent whole = {address_of(record), sizeof(T)};
    const auto is_inside = [whole](const auto& field, const auto&, auto) {
      return whole.has(field);
    };
    return detail::all_members(record, record, is_inside) ? coverage::complete : coverage::part;
  }
}

/// Out of line, since the bytes may include padding.
[[nodiscard]] bool same_bytes(extent a, extent b) noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_MEMBERS_H_
