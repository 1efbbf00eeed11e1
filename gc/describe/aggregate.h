// Counts the fields of an aggregate, by initialising one.
//
// A value that converts to anything, as in Boost.PFR, takes a built-in array for as many fields as
// it has elements, and is slow for large types. An empty pair of braces initialises exactly one
// field, so we count with those where we can.

#ifndef FIRN_GC_DESCRIBE_AGGREGATE_H_
#define FIRN_GC_DESCRIBE_AGGREGATE_H_

#include <firn/gc/describe/arity.h>
#include <firn/gc/describe/origin.h>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace firn::detail {

struct any_field {
  template <class T>
  operator T() const;  // NOLINT(google-explicit-constructor)
};

struct any_reference {
  template <class T>
  operator T&() const;  // NOLINT(google-explicit-constructor)
};

template <class Derived, bool Empty>
struct any_base {
  template <class T>
    requires(std::is_base_of_v<T, Derived> && !std::is_same_v<T, Derived> &&
             std::is_empty_v<T> == Empty)
  operator T() const;  // NOLINT(google-explicit-constructor)

  // Keeps a first field that can be built from anything, such as std::any, from passing for a base.
  any_base(const any_base&) = delete;
};

/// Initialises only a field that can be built from anything.
struct nothing_at_all {
  nothing_at_all(const nothing_at_all&) = delete;
};

/// An anonymous union or struct. g++ gives one no destructor, and clang says so in its name.
template <class T>
concept anonymous =
    (std::is_union_v<T> || std::is_class_v<T>) &&
    ((!std::is_destructible_v<T> && spelling<T>.find("::<unnamed ") != std::string_view::npos) ||
     spelling<T>.find("::(anonymous union") != std::string_view::npos ||
     spelling<T>.find("::(anonymous struct") != std::string_view::npos);

/// If `Picky`, its conversion to an anonymous member may throw, which is how we see one.
template <bool Picky>
struct quiet_field {
  template <class T>
  operator T() const noexcept(!Picky || !anonymous<T>) {  // NOLINT(google-explicit-constructor)
    FIRN_DETAIL_UNREACHABLE();  // A constexpr constructor may use it, and for a local `T` needs a
                                // body.
  }
};

template <class T, std::size_t /*position*/>
using repeat = T;

inline constexpr std::size_t uncounted = most_fields + 1;

FIRN_DETAIL_BEGIN_LOOSE_INITIALISERS

/// Whether a `T` can be initialised from `Count` of `Front`, then `Middle`, then `Rest` of
/// anything.
template <class T, class Front, std::size_t Count, std::size_t Rest = 0, class... Middle>
inline constexpr bool takes = []<std::size_t... I, std::size_t... J>(std::index_sequence<I...>,
                                                                     std::index_sequence<J...>) {
  return requires {
    T{std::declval<repeat<Front, I>>()..., std::declval<Middle>()..., repeat<any_field, J>{}...};
  };
}(std::make_index_sequence<Count>{}, std::make_index_sequence<Rest>{});

/// The bases and fields of `T`, if each can be initialised from nothing.
template <class T, std::size_t Count = 0>
consteval std::size_t count_by_braces() {
  if constexpr (Count > most_bound) {
    return uncounted;
  } else if constexpr (requires {  // The first fields can be empty, and there is no further one.
                         requires takes_braces<T, Count>;
                         requires !takes_braces<T, Count + 1>;
                         requires !takes_braces<T, Count, any_field>;
                         requires !takes_braces<T, Count, any_reference>;
                       }) {
    return Count;
  } else {
    return count_by_braces<T, Count + 1>();
  }
}

template <class T, class Value = any_field, std::size_t Count = 1>
consteval std::size_t count_by_values() {
  if constexpr (Count > most_fields) {
    return uncounted;
  } else if constexpr (takes<T, Value, Count> && !takes<T, Value, Count + 1>) {
    return Count;
  } else {
    return count_by_values<T, Value, Count + 1>();
  }
}

/// Whether a count by values has taken the elements of an array for fields. In parentheses, values
/// do not spread into one.
template <class T, std::size_t... I>
consteval bool counted_elements(std::index_sequence<I...> /*fields*/) {
  return sizeof...(I) > 1 && takes<T, any_field, sizeof...(I)> &&
         !requires { T(repeat<any_field, I>{}...); };
}

template <class T, std::size_t... I>
consteval bool meets_anonymous(std::index_sequence<I...> /*values*/) {
  return requires {
    {
      T { repeat<quiet_field<false>, I>{}... }
    } noexcept;
  } && !requires {
    {
      T { repeat<quiet_field<true>, I>{}... }
    } noexcept;
  };
}

FIRN_DETAIL_END_LOOSE_INITIALISERS

enum class obstacle : std::uint8_t { none, base_with_data, anonymous_union, too_many };

struct aggregate_layout {
  std::size_t fields = 0;
  obstacle in_the_way = obstacle::none;
};

/// Values spread into an array, so it takes more of them than there are fields to reach the last.
template <class T, std::size_t Total>
consteval bool has_anonymous_member() {
  if constexpr (takes<T, any_field, Total + 1>) {
    return meets_anonymous<T>(std::make_index_sequence<count_by_values<T>()>{});
  } else {
    return meets_anonymous<T>(std::make_index_sequence<Total>{});
  }
}

/// `T` has `Total` bases and fields.
template <class T, std::size_t Total, std::size_t Bases = 0>
consteval aggregate_layout skip_bases() {
  constexpr std::size_t rest =
      Total > Bases && !takes<T, any_field, Bases + 1> ? Total - Bases - 1 : 0;
  constexpr bool may_be_base = !takes<T, any_field, Bases, rest, nothing_at_all>;
  if constexpr (may_be_base && takes<T, any_field, Bases, rest, any_base<T, false>>) {
    return {.in_the_way = obstacle::base_with_data};
  } else if constexpr (may_be_base && takes<T, any_field, Bases, rest, any_base<T, true>>) {
    return skip_bases<T, Total, Bases + 1>();
  } else if constexpr (has_anonymous_member<T, Total>()) {
    return {.in_the_way = obstacle::anonymous_union};
  } else {
    return {.fields = Total - Bases};
  }
}

template <class T, std::size_t Values>
consteval aggregate_layout lay_out_by_values() {
  if constexpr (counted_elements<T>(std::make_index_sequence<Values>{})) {
    return {.in_the_way = obstacle::too_many};
  } else {
    return skip_bases<T, Values>();
  }
}

template <class T>
consteval aggregate_layout lay_out() {
  if constexpr (constexpr std::size_t braces = count_by_braces<T>(); braces != uncounted) {
    return skip_bases<T, braces>();
  } else if constexpr (constexpr std::size_t values = count_by_values<T>(); values != uncounted) {
    return lay_out_by_values<T, values>();
  } else if constexpr (constexpr std::size_t lvalues = count_by_values<T, any_reference>();
                       lvalues != uncounted) {
    return lay_out_by_values<T, lvalues>();
  } else {
    return {.in_the_way = obstacle::too_many};
  }
}

template <class T>
inline constexpr aggregate_layout layout_of = lay_out<T>();

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_AGGREGATE_H_
