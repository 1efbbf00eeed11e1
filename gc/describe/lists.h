// What `FIRN_FIELDS` and `FIRN_DESCRIBE` expand to, and the pack of fields that they give.
//
// Nothing can refer to a bit-field, nor safely to a packed member. So a list is first shown to a
// *probe*. If that finds such a field, the pack has copies of all that might be one.

#ifndef FIRN_GC_DESCRIBE_LISTS_H_
#define FIRN_GC_DESCRIBE_LISTS_H_

#include <firn/gc/platform/compiler.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

/// The list of a class of Firn's own, which is only for tracing.
#define FIRN_DETAIL_FIELDS(...)                                                                   \
  auto firn_fields() const noexcept { return ::firn::detail::field_tie<0, true>()(__VA_ARGS__); } \
  friend struct ::firn::detail::access

/// The body of a function that has the parameter `firn_probe`, and returns a pack.
#define FIRN_DETAIL_TIE(...)                                            \
  constexpr bool firn_in_place = requires { firn_probe(__VA_ARGS__); }; \
  return ::firn::detail::field_tie<decltype(firn_probe)::alignment, firn_in_place>()(__VA_ARGS__)

/// In a function that has `firn_position` and the pack `firn_given`. If that is this field's
/// position, returns its address; or, if it is a bit-field, assigns to it.
#define FIRN_DETAIL_REACH(position, field)                              \
  if constexpr (decltype(firn_position)::value == (position)) {         \
    if constexpr (requires { FIRN_DETAIL_ADDRESS(field); }) {           \
      return ::firn::detail::field_address{FIRN_DETAIL_ADDRESS(field)}; \
    } else {                                                            \
      ((field = firn_given), ...);                                      \
    }                                                                   \
  }

// NOLINTBEGIN(bugprone-macro-parentheses): these take types, and names of members
#define FIRN_DETAIL_DESCRIBE(type, ...)                                                         \
  [[maybe_unused]] constexpr auto firn_detail_members(                                          \
      ::firn_detail_tag<FIRN_DETAIL_UNWRAP(type)> /*tag*/) noexcept {                           \
    return ::firn::detail::member_list{                                                         \
        #__VA_ARGS__,                                                                           \
        [](const FIRN_DETAIL_UNWRAP(type) & firn_self,                                          \
           auto firn_probe) FIRN_DETAIL_ANY_ALIGNMENT {                                         \
          FIRN_DETAIL_TIE(FIRN_DETAIL_REST(FIRN_DETAIL_EACH(FIRN_DETAIL_MEMBER, __VA_ARGS__))); \
        },                                                                                      \
        [](auto& firn_self, auto firn_position, [[maybe_unused]] auto... firn_given) {          \
          FIRN_DETAIL_BEGIN_LOOSE_ACCESS enum class firn_name : ::std::uint8_t { __VA_ARGS__ }; \
          FIRN_DETAIL_EACH(FIRN_DETAIL_REACH_MEMBER, __VA_ARGS__) FIRN_DETAIL_END_LOOSE_ACCESS  \
        }};                                                                                     \
  }                                                                                             \
  static_assert(true)
#define FIRN_DETAIL_MEMBER(name) , firn_self.name
#define FIRN_DETAIL_REACH_MEMBER(name) \
  FIRN_DETAIL_REACH(static_cast<::std::size_t>(firn_name::name), firn_self.name)
// NOLINTEND(bugprone-macro-parentheses)

// A type without the parentheses that it may be in.
#define FIRN_DETAIL_UNWRAP(type) FIRN_DETAIL_UNMARK(FIRN_DETAIL_MARK type)
#define FIRN_DETAIL_MARK(...) FIRN_DETAIL_MARK __VA_ARGS__
#define FIRN_DETAIL_UNMARK(...) FIRN_DETAIL_UNMARK_NOW(__VA_ARGS__)
#define FIRN_DETAIL_UNMARK_NOW(...) FIRN_DETAIL_NO_##__VA_ARGS__
#define FIRN_DETAIL_NO_FIRN_DETAIL_MARK

// All but the first.
#define FIRN_DETAIL_REST(...) FIRN_DETAIL_REST_NOW(__VA_ARGS__)
#define FIRN_DETAIL_REST_NOW(first, ...) __VA_ARGS__

// `f(x)` for each of up to 120 arguments. Each scan of the result takes one more.
#define FIRN_DETAIL_EACH(f, ...) \
  FIRN_DETAIL_SCAN_40(FIRN_DETAIL_SCAN_40(FIRN_DETAIL_SCAN_40(FIRN_DETAIL_FIRST(f, __VA_ARGS__))))
#define FIRN_DETAIL_FIRST(f, x, ...) \
  f(x) __VA_OPT__(FIRN_DETAIL_NEXT FIRN_DETAIL_LATER(f, __VA_ARGS__))
#define FIRN_DETAIL_NEXT() FIRN_DETAIL_FIRST
#define FIRN_DETAIL_LATER(...) ()(__VA_ARGS__)
#define FIRN_DETAIL_SCAN_40(...) \
  FIRN_DETAIL_SCAN_13(FIRN_DETAIL_SCAN_13(FIRN_DETAIL_SCAN_13(__VA_ARGS__)))
#define FIRN_DETAIL_SCAN_13(...) \
  FIRN_DETAIL_SCAN_4(FIRN_DETAIL_SCAN_4(FIRN_DETAIL_SCAN_4(__VA_ARGS__)))
#define FIRN_DETAIL_SCAN_4(...) FIRN_DETAIL_SCAN(FIRN_DETAIL_SCAN(FIRN_DETAIL_SCAN(__VA_ARGS__)))
#define FIRN_DETAIL_SCAN(...) __VA_ARGS__

/// In no namespace, so that a look-up by argument finds what `FIRN_DESCRIBE` has declared there.
template <class T>
struct firn_detail_tag {};

namespace firn::detail {

template <class... Ts>
struct type_list {};

template <class Field>
struct field_address {
  constexpr explicit field_address(const Field* field) noexcept : address(field) {}
  const Field* address;
};

template <class Tie, class Reach>
struct member_list {
  constexpr member_list(const char* written, Tie /*tie*/, Reach /*reach*/) : names(written) {}

  const char* names;
  using tie = Tie;
  using reach = Reach;
};

template <std::size_t Position, class Field>
struct field_slot {
  Field field;
};

/// References to fields, or copies of them. It compiles much faster than a tuple.
template <class Positions, class... Fields>
struct field_pack;

template <std::size_t... I, class... Fields>
struct field_pack<std::index_sequence<I...>, Fields...> : field_slot<I, Fields>... {
  using positions = std::index_sequence<I...>;
  static constexpr bool has_copies = !(std::is_reference_v<Fields> && ...);

  /// A field that stays writable in a const record keeps its `&`, for which it is then refused.
  using types = type_list<std::conditional_t<std::is_const_v<std::remove_reference_t<Fields>>,
                                             std::remove_reference_t<Fields>, Fields>...>;

  constexpr decltype(auto) apply(auto&& f) const { return f(field_slot<I, Fields>::field...); }
};

template <std::size_t Position, class Field>
constexpr const field_slot<Position, Field>& slot_at(const field_slot<Position, Field>& slot) {
  return slot;  // NOLINT(bugprone-return-const-ref-from-parameter): as `std::get`
}

/// How a pack holds a field of a record that has bit-fields or packed members.
template <class Field>
struct loose_field : std::type_identity<Field&> {};

template <class Field>
  requires std::is_const_v<Field> && std::is_trivially_copyable_v<Field> &&
           (std::is_scalar_v<Field> || alignof(Field) > 1)
struct loose_field<Field> {
  using element = std::remove_const_t<std::remove_extent_t<Field>>;
  using type = const std::conditional_t<std::is_array_v<Field>,
                                        std::array<element, std::extent_v<Field>>, element>;
};

template <class Field, class Held = typename loose_field<Field>::type>
FIRN_DETAIL_ANY_ALIGNMENT std::remove_const_t<Held> hold(Field& field) noexcept {
  if constexpr (std::is_reference_v<Held>) {
    return field;
  } else {
    std::array<std::byte, sizeof(Field)> bytes;
    std::memcpy(bytes.data(), reinterpret_cast<const std::byte*>(FIRN_DETAIL_ADDRESS(field)),
                sizeof(Field));
    return std::bit_cast<std::remove_const_t<Held>>(bytes);
  }
}

/// Makes a pack. The fields lie in a record of this `Alignment`; 0 stands for any.
template <std::size_t Alignment, bool InPlace>
struct field_tie {
  template <class... Fields>
  FIRN_DETAIL_ANY_ALIGNMENT constexpr auto operator()(Fields&... fields) const noexcept {
    using positions = std::index_sequence_for<Fields...>;
    if constexpr (InPlace && !is_packed<Fields...>()) {
      return field_pack<positions, Fields&...>{{fields}...};
    } else {
      return field_pack<positions, typename loose_field<Fields>::type...>{
          {detail::hold(fields)}...};
    }
  }

 private:
  template <class... Fields>
  static consteval bool is_packed() {
    if constexpr (Alignment != 0) return ((alignof(Fields) > Alignment) || ...);
    return false;
  }
};

/// Takes no temporary, and so neither a bit-field nor, in g++, a packed member.
template <std::size_t Alignment>
struct field_probe {
  static constexpr std::size_t alignment = Alignment;

  template <class... Fields>
  void operator()(const volatile Fields&... fields) const;
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_LISTS_H_
