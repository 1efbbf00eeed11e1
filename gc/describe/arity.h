// Two things that no pack can expand to, written out for each number of fields: empty braces, and
// the names of a structured binding. A loop of Boost.Preprocessor takes much longer to compile.

#ifndef FIRN_GC_DESCRIBE_ARITY_H_
#define FIRN_GC_DESCRIBE_ARITY_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <tuple>

namespace firn::detail {

inline constexpr std::size_t most_bound = 32;

FIRN_DETAIL_BEGIN_LOOSE_INITIALISERS

/// Whether a `T` can be initialised from `Count` empty pairs of braces, and then one of each
/// `Last`. `Count` is at most one more than `most_bound`.
template <class T, std::size_t Count, class... Last>
inline constexpr bool takes_braces = requires { T{Last{}...}; };

#define FIRN_DETAIL_TAKES(count, ...) \
  template <class T, class... Last>   \
  inline constexpr bool takes_braces<T, count, Last...> = requires { T{__VA_ARGS__, Last{}...}; };
#define FIRN_DETAIL_TAKES_FOUR(first, ...)            \
  FIRN_DETAIL_TAKES(first, __VA_ARGS__)               \
  FIRN_DETAIL_TAKES((first) + 1, __VA_ARGS__, {})     \
  FIRN_DETAIL_TAKES((first) + 2, __VA_ARGS__, {}, {}) \
  FIRN_DETAIL_TAKES((first) + 3, __VA_ARGS__, {}, {}, {})
#define FIRN_DETAIL_TAKES_EIGHT(first, ...)  \
  FIRN_DETAIL_TAKES_FOUR(first, __VA_ARGS__) \
  FIRN_DETAIL_TAKES_FOUR((first) + 4, __VA_ARGS__, {}, {}, {}, {})
#define FIRN_DETAIL_EIGHT \
  {}, {}, {}, {}, {}, {}, {}, {}

FIRN_DETAIL_TAKES_EIGHT(1, {})
FIRN_DETAIL_TAKES_EIGHT(9, FIRN_DETAIL_EIGHT, {})
FIRN_DETAIL_TAKES_EIGHT(17, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT, {})
FIRN_DETAIL_TAKES_EIGHT(25, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT, {})
FIRN_DETAIL_TAKES(33, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT, FIRN_DETAIL_EIGHT,
                  {})

#undef FIRN_DETAIL_EIGHT
#undef FIRN_DETAIL_TAKES_EIGHT
#undef FIRN_DETAIL_TAKES_FOUR
#undef FIRN_DETAIL_TAKES

FIRN_DETAIL_END_LOOSE_INITIALISERS

/// References to the fields of an aggregate that has `Count` of them, from 1 to `most_bound`.
template <std::size_t Count, class T>
constexpr auto tie_exactly(const T& value) noexcept {
#define FIRN_DETAIL_TIE(count, ...)    \
  if constexpr (Count == (count)) {    \
    const auto& [__VA_ARGS__] = value; \
    return std::tie(__VA_ARGS__);      \
  }
// For `first` fields, whose names are given, and for up to three more, which begin with `x`.
#define FIRN_DETAIL_TIE_FOUR(first, x, ...)             \
  FIRN_DETAIL_TIE(first, __VA_ARGS__)                   \
  FIRN_DETAIL_TIE((first) + 1, __VA_ARGS__, x##1)       \
  FIRN_DETAIL_TIE((first) + 2, __VA_ARGS__, x##1, x##2) \
  FIRN_DETAIL_TIE((first) + 3, __VA_ARGS__, x##1, x##2, x##3)
#define FIRN_DETAIL_TIE_EIGHT(first, ...)     \
  FIRN_DETAIL_TIE_FOUR(first, x, __VA_ARGS__) \
  FIRN_DETAIL_TIE_FOUR((first) + 4, y, __VA_ARGS__, x1, x2, x3, x4)
#define FIRN_DETAIL_EIGHT(x) x##1, x##2, x##3, x##4, x##5, x##6, x##7, x##8

  FIRN_DETAIL_TIE_EIGHT(1, a)
  FIRN_DETAIL_TIE_EIGHT(9, a, FIRN_DETAIL_EIGHT(b))
  FIRN_DETAIL_TIE_EIGHT(17, a, FIRN_DETAIL_EIGHT(b), FIRN_DETAIL_EIGHT(c))
  FIRN_DETAIL_TIE_EIGHT(25, a, FIRN_DETAIL_EIGHT(b), FIRN_DETAIL_EIGHT(c), FIRN_DETAIL_EIGHT(d))

#undef FIRN_DETAIL_EIGHT
#undef FIRN_DETAIL_TIE_EIGHT
#undef FIRN_DETAIL_TIE_FOUR
#undef FIRN_DETAIL_TIE
}

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_ARITY_H_
