// The types of well-known libraries that stand for others, as if they had a `firn::describe`. They
// are told by their members, which spares every user their headers. How they are saved is part of
// the format.

#ifndef FIRN_GC_DESCRIBE_STANDARD_H_
#define FIRN_GC_DESCRIBE_STANDARD_H_

#include <firn/gc/describe/access.h>
#include <firn/gc/describe/origin.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace firn::detail {

/// Its `equal`, if it has one, is exact.
template <class T>
struct standard_description {};

/// What a text was read as. If `wanted` is not empty, it was not; and that says what it should have
/// been, as in "expected ...".
template <class T>
struct parsed {
  T result = {};
  std::string wanted = {};
};

struct exactly_compared {
  static bool equal(const auto& a, const auto& b) { return a == b; }
};

template <class T>
concept path_like = requires(const T& path) { T(path.generic_string()), path.filename(); };

template <path_like T>
struct standard_description<T> {
  static std::string to(const T& path) {
    if constexpr (std::same_as<typename T::value_type, char>) {
      return path.native();
    } else {
      const std::u8string text = path.generic_u8string();
      return {text.begin(), text.end()};
    }
  }
  static T from(std::string text) {
    if constexpr (std::same_as<typename T::value_type, char>) {
      return text;
    } else {
      return std::u8string(text.begin(), text.end());
    }
  }
  static bool equal(const T& a, const T& b) { return a.native() == b.native(); }
};

template <from_standard T>
  requires requires(const T& number) { T(number.real(), number.imag()); }
struct standard_description<T> {
  using both = std::pair<typename T::value_type, typename T::value_type>;
  static both to(const T& number) { return {number.real(), number.imag()}; }
  static T from(both number) { return {number.first, number.second}; }
};

template <from_standard T>
  requires requires(const T& bits) { bits.to_ullong(); }
struct standard_description<T> : exactly_compared {
  using flags = std::array<bool, T().size()>;
  static flags to(const T& bits) {
    flags all{};
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = bits[i];
    return all;
  }
  static T from(const flags& all) {
    T bits;
    for (std::size_t i = 0; i < all.size(); ++i) bits[i] = all[i];
    return bits;
  }
};

/// A stack, a queue or a priority queue.
template <class T>
concept container_adaptor = from_known_library<T> && requires(T& adaptor) {
  typename T::container_type;
  adaptor.pop();
};

template <container_adaptor T>
struct standard_description<T> {
  struct opened : T {
    static constexpr auto container() { return &opened::c; }
  };
  static const typename T::container_type& to(const T& all) { return all.*opened::container(); }
  static T from(typename T::container_type elements) {
    T all;
    for (auto&& each : elements) all.push(std::move(each));
    return all;
  }
};

// Integers of 128 bits, as their digits.

[[nodiscard]] std::string spell_wide(wide_unsigned bits, bool is_signed);
[[nodiscard]] parsed<wide_unsigned> parse_wide(std::string_view text, bool is_signed);

template <class T>
concept wide_integer =
    std::same_as<T, wide_signed> || std::same_as<T, wide_unsigned> ||
    (from_known_library<T> &&
     (requires(T any) { Int128High64(any); } || requires(T any) { Uint128High64(any); }));

template <wide_integer T>
struct standard_description<T> : exactly_compared {
  static bool is_signed() { return T(-1) < T(0); }
  static std::string to(T number) {
    return spell_wide(static_cast<wide_unsigned>(number), is_signed());
  }
  static parsed<T> from(const std::string& text) {
    parsed<wide_unsigned> bits = parse_wide(text, is_signed());
    return {static_cast<T>(bits.result), std::move(bits.wanted)};
  }
};

// Lengths of time and moments, as in "1m30s" and "2026-12-24T18:00:00+00:00".

/// Of `num / den` seconds; if `is_moment`, since 1970.
struct time_unit {
  std::int64_t num;
  std::int64_t den;
  bool is_moment;
};

struct time_count {
  double nearest;
  bool is_exact;
  std::int64_t exact;
};

[[nodiscard]] std::string spell_time(time_count count, time_unit unit);
[[nodiscard]] parsed<time_count> parse_time(std::string_view text, time_unit unit);
[[nodiscard]] std::string wanted_multiple(time_unit unit);

template <class T>
concept duration_like = std::is_arithmetic_v<typename T::rep> && requires(const T& length) {
  T(length.count());
  T::period::den;
};

template <class T>
concept system_time = from_standard<T> && requires(const T& moment) {
  moment.time_since_epoch();
  T::clock::from_time_t(0);
};

template <class T>
  requires duration_like<T> || system_time<T>
struct standard_description<T> : exactly_compared {
  using number = typename T::rep;
  static constexpr time_unit unit = {T::period::num, T::period::den, system_time<T>};

  static number count(T time) {
    if constexpr (system_time<T>) {
      return time.time_since_epoch().count();
    } else {
      return time.count();
    }
  }
  static T of_count(number ticks) {
    if constexpr (system_time<T>) {
      return T(typename T::duration(ticks));
    } else {
      return T(ticks);
    }
  }

  static std::string to(T time) {
    const number ticks = count(time);
    if constexpr (std::integral<number>) {
      if (std::in_range<std::int64_t>(ticks))
        return spell_time({0, true, static_cast<std::int64_t>(ticks)}, unit);
    }
    return spell_time({static_cast<double>(ticks), false, 0}, unit);
  }
  static parsed<T> from(const std::string& text) {
    auto [ticks, wanted] = parse_time(text, unit);
    if constexpr (std::floating_point<number>) {
      return {of_count(static_cast<number>(ticks.nearest)), std::move(wanted)};
    } else {
      if (wanted.empty() && !(ticks.is_exact && std::in_range<number>(ticks.exact)))
        wanted = wanted_multiple(unit);
      return {of_count(static_cast<number>(ticks.exact)), std::move(wanted)};
    }
  }
};

[[nodiscard]] std::string wanted_time(bool is_moment);

/// `absl::Time` and `absl::Duration`, in the exact form that they have as flags.
template <from_known_library T>
  requires requires(T time) { ToUnixMicros(time); } || requires(T time) { FormatDuration(time); }
struct standard_description<T> : exactly_compared {
  static std::string to(T time) { return AbslUnparseFlag(time); }
  static parsed<T> from(const std::string& text) {
    T time;
    std::string ignored;
    if (AbslParseFlag(text, &time, &ignored)) return {time};
    return {time, wanted_time(requires { ToUnixMicros(time); })};
  }
};

// Calendar dates, as in "2026-12-24"; with "T18:00:00" if they have a time of day.

/// From the year to the second.
using civil_fields = std::array<std::int64_t, 6>;

inline constexpr const char* wanted_date = R"(a date, such as "2026-12-24")";

[[nodiscard]] std::string spell_civil(const civil_fields& fields);
[[nodiscard]] parsed<civil_fields> parse_civil(const std::string& text);

template <class T>
concept calendar_date =
    from_known_library<T> && requires(const T& date) { T(date.year(), date.month(), date.day()); };

template <calendar_date T>
struct standard_description<T> : exactly_compared {
  static civil_fields fields(const T& date) {
    if constexpr (from_standard<T>) {
      return {int{date.year()}, unsigned{date.month()}, unsigned{date.day()}};
    } else {
      return {date.year(), date.month(), date.day(), date.hour(), date.minute(), date.second()};
    }
  }
  static std::string to(const T& date) { return spell_civil(fields(date)); }
  static parsed<T> from(const std::string& text) {
    auto [given, wanted] = parse_civil(text);
    const auto [y, m, d, hh, mm, ss] = given;
    T date{};
    if constexpr (from_standard<T>) {
      date = T(decltype(date.year())(static_cast<int>(y)),
               decltype(date.month())(static_cast<unsigned>(m)),
               decltype(date.day())(static_cast<unsigned>(d)));
    } else {
      date = T(y, m, d, hh, mm, ss);
    }
    return {date, fields(date) == given && wanted.empty() ? "" : wanted_date};
  }
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_STANDARD_H_
