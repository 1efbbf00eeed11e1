// Two things that no pack can expand to, written out for each number of fields: empty braces, and
// the names of a structured binding. A loop of Boost.Preprocessor takes much longer to compile.

#ifndef FIRN_GC_DESCRIBE_ARITY_H_
#define FIRN_GC_DESCRIBE_ARITY_H_

#include <firn/gc/describe/lists.h>

#include <cstddef>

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

// The fields are named in rows of ten: a0 to a9, b0 to b9, and so on.
#define FIRN_DETAIL_BEFORE_a
#define FIRN_DETAIL_BEFORE_b a0, a1, a2, a3, a4, a5, a6, a7, a8, a9,
#define FIRN_DETAIL_BEFORE_c FIRN_DETAIL_BEFORE_b b0, b1, b2, b3, b4, b5, b6, b7, b8, b9,
#define FIRN_DETAIL_BEFORE_d FIRN_DETAIL_BEFORE_c c0, c1, c2, c3, c4, c5, c6, c7, c8, c9,
#define FIRN_DETAIL_BEFORE_e FIRN_DETAIL_BEFORE_d d0, d1, d2, d3, d4, d5, d6, d7, d8, d9,
#define FIRN_DETAIL_BEFORE_f FIRN_DETAIL_BEFORE_e e0, e1, e2, e3, e4, e5, e6, e7, e8, e9,
#define FIRN_DETAIL_BEFORE_g FIRN_DETAIL_BEFORE_f f0, f1, f2, f3, f4, f5, f6, f7, f8, f9,
#define FIRN_DETAIL_BEFORE_h FIRN_DETAIL_BEFORE_g g0, g1, g2, g3, g4, g5, g6, g7, g8, g9,
#define FIRN_DETAIL_BEFORE_i FIRN_DETAIL_BEFORE_h h0, h1, h2, h3, h4, h5, h6, h7, h8, h9,
#define FIRN_DETAIL_BEFORE_j FIRN_DETAIL_BEFORE_i i0, i1, i2, i3, i4, i5, i6, i7, i8, i9,
#define FIRN_DETAIL_FEW_1(x) x##0
#define FIRN_DETAIL_FEW_2(x) x##0, x##1
#define FIRN_DETAIL_FEW_3(x) x##0, x##1, x##2
#define FIRN_DETAIL_FEW_4(x) x##0, x##1, x##2, x##3
#define FIRN_DETAIL_FEW_5(x) x##0, x##1, x##2, x##3, x##4
#define FIRN_DETAIL_FEW_6(x) x##0, x##1, x##2, x##3, x##4, x##5
#define FIRN_DETAIL_FEW_7(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6
#define FIRN_DETAIL_FEW_8(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7
#define FIRN_DETAIL_FEW_9(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7, x##8
#define FIRN_DETAIL_FEW_10(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7, x##8, x##9
#define FIRN_DETAIL_TEN_COUNTS(f, row, x)                                                    \
  f(row, x, 1) f(row, x, 2) f(row, x, 3) f(row, x, 4) f(row, x, 5) f(row, x, 6) f(row, x, 7) \
      f(row, x, 8) f(row, x, 9) f(row, x, 10)

/// Its `tie` gives the pack of an aggregate that has `Count` fields. To pass the names on to
/// `FIRN_DETAIL_TIE` would take much longer.
template <std::size_t Count>
struct field_binder;

#define FIRN_DETAIL_BINDER(row, x, few)                                                         \
  template <>                                                                                   \
  struct field_binder<((row) * 10) + (few)> {                                                   \
    template <class T, class Probe>                                                             \
    FIRN_DETAIL_ANY_ALIGNMENT static constexpr auto tie(const T& value, Probe probe) noexcept { \
      const auto& [FIRN_DETAIL_BEFORE_##x FIRN_DETAIL_FEW_##few(x)] = value;                    \
      constexpr bool in_place =                                                                 \
          requires { probe(FIRN_DETAIL_BEFORE_##x FIRN_DETAIL_FEW_##few(x)); };                 \
      return field_tie<Probe::alignment, in_place>()(                                           \
          FIRN_DETAIL_BEFORE_##x FIRN_DETAIL_FEW_##few(x));                                     \
    }                                                                                           \
  };
// clang-format off
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 0, a)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 1, b)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 2, c)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 3, d)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 4, e)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 5, f)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 6, g)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 7, h)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 8, i)
FIRN_DETAIL_TEN_COUNTS(FIRN_DETAIL_BINDER, 9, j)
// clang-format on

inline constexpr std::size_t most_fields = 100;

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_ARITY_H_
