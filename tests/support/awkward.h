// The list of awkward types that every feature is run over. A case has:
//
//     type           the type
//     make(n)        a value for each n from 0 to 99, all different
//     number(value)  that n again, found without Firn; or -1 if the value is not whole
//     json           what make(7) is in a document

#ifndef FIRN_TESTS_SUPPORT_AWKWARD_H_
#define FIRN_TESTS_SUPPORT_AWKWARD_H_

#include <absl/numeric/int128.h>
#include <absl/time/civil_time.h>
#include <absl/time/time.h>
#include <firn/firn.h>
#include <gtest/gtest.h>

#include <bitset>
#include <boost/optional.hpp>
#include <boost/variant.hpp>
#include <boost/variant2/variant.hpp>
#include <chrono>
#include <complex>

#include "support/vendor.h"

namespace firn::test::awkward {

/// Long enough to be on the heap for an odd n, and inside the string for an even one.
inline std::string text_for(int n) {
  return std::string(n % 2 != 0 ? 16 : 0, 'x') + std::to_string(n);
}

/// `number` for a type whose `==` sees all of it.
template <class Case>
struct by_equality {
  static int number(const auto& value) {
    for (int n = 0; n < 100; ++n) {
      if (value == Case::make(n)) return n;
    }
    return -1;
  }
};

struct bit_fields : by_equality<bit_fields> {
  struct type {
    unsigned low : 4 = 0;
    int high : 5 = 0;
    std::string name;
    bool is_odd : 1 = false;
    bool operator==(const type&) const = default;
  };
  static type make(int n) {
    type made = {.name = text_for(n / 50), .is_odd = n % 2 != 0};
    made.low = static_cast<unsigned>(n % 10) & 15U;
    for (int i = 0; i <= n / 10; ++i) --made.high;
    return made;
  }
  static constexpr auto json = R"({"#1":7,"#2":-1,"#3":true,"name":"0"})";
};

struct packed {
  struct [[gnu::packed]] type {
    char tag[3];  // NOLINT(modernize-avoid-c-arrays)
    double weight;
    std::int16_t pair[2];  // NOLINT(modernize-avoid-c-arrays)
  };
  static type make(int n) { return {"ab", n + 0.5, {1, static_cast<std::int16_t>(n)}}; }
  static int number(const type& all) {
    return all.tag[1] == 'b' && all.pair[0] == 1 && all.weight == all.pair[1] + 0.5 ? all.pair[1]
                                                                                    : -1;
  }
  static constexpr auto json = R"({"pair":[1,7],"tag":"ab","weight":7.5})";
};

struct private_members : by_equality<private_members> {
  class type {
   public:
    type() = default;
    explicit type(int n) : count_(n), name_(text_for(n)) {}
    bool operator==(const type&) const = default;

   private:
    std::int64_t count_ = 0;
    std::string name_;
    FIRN_FIELDS(count_, name_);
  };
  static type make(int n) { return type(n); }
  static constexpr auto json = R"({"count":7,"name":"xxxxxxxxxxxxxxxx7"})";
};

struct shallow_text : by_equality<shallow_text> {
  using type = shallow<std::string>;
  static type make(int n) { return text_for(n); }
  static constexpr auto json = R"("xxxxxxxxxxxxxxxx7")";
};

/// All three, within each other.
struct boost_types : by_equality<boost_types> {
  using inner = boost::variant2::variant<boost::variant2::monostate, int>;
  using type = boost::optional<boost::variant<std::string, inner>>;
  static type make(int n) {
    if (n == 0) return boost::none;
    return n % 2 == 0 ? type(text_for(n)) : type(inner(n));
  }
  static constexpr auto json = "7";
};

struct moment : by_equality<moment> {
  using type = absl::Time;
  static type make(int n) {
    return n == 0 ? absl::InfinitePast() : absl::FromUnixSeconds(86400) + absl::Nanoseconds(n);
  }
  static constexpr auto json = R"("1970-01-02T00:00:00.000000007+00:00")";
};

struct wide : by_equality<wide> {
  using type = detail::wide_signed;
  static type make(int n) { return -(type{1} << 100U) - n; }
  static constexpr auto json = "-1267650600228229401496703205383";
};

struct date : by_equality<date> {
  using type = std::chrono::year_month_day;
  static type make(int n) { return std::chrono::year(1990 + n) / 2 / 28; }
  static constexpr auto json = R"("1997-02-28")";
};

/// Those whose code differs little from that of others in the list.
struct assorted : by_equality<assorted> {
  using type = std::tuple<absl::uint128, absl::CivilDay, absl::Duration, std::chrono::sys_days,
                          std::complex<float>, std::bitset<3>, byte_size>;
  static type make(int n) {
    return {absl::Uint128Max(),
            absl::CivilDay(2000, 1, 1) + n,
            absl::Seconds(n),
            std::chrono::sys_days(std::chrono::days(n)),
            {1.5F, static_cast<float>(n)},
            6,
            byte_size{2048}};
  }
  static constexpr auto json =
      R"([340282366920938463463374607431768211455,"2000-01-08","7s","1970-01-08",[1.5,7.0],[false,true,true],"2 KiB"])";
};

struct described_members {
  using type = vendor::spot<double, std::string>;
  static type make(int n) { return {3600 + (n / 1000.0), text_for(n % 2)}; }
  static int number(const type& spot) {
    const auto n = static_cast<int>(std::lround((spot.x - 3600) * 1000));
    return spot.x == make(n).x && spot.y == make(n).y ? n : -1;
  }
  static constexpr auto json = R"({"x":3600.007,"y":"xxxxxxxxxxxxxxxx1"})";
};

struct without_default {
  using type = vendor::serial;
  static type make(int n) { return type(static_cast<unsigned>(n)); }
  static int number(type id) { return static_cast<int>(id.number()); }
  static constexpr auto json = R"("S7")";
};

struct deadly_equality {
  using type = vendor::matrix;
  static type make(int n) {
    return type(std::vector<double>(static_cast<std::size_t>(n % 5) + 1, n));
  }
  static int number(const type& all) {
    const auto n = static_cast<int>(all.cells().at(0));
    return all.cells() == make(n).cells() ? n : -1;
  }
  static constexpr auto json = "[7.0,7.0,7.0]";
};

/// A described map, of sequences, of optionals.
struct described_containers {
  using list = vendor::chain<vendor::maybe<int>>;
  using type = vendor::register_of<std::string, list>;
  static type make(int n) {
    const std::array items = {vendor::maybe<int>(), vendor::maybe<int>(n)};
    const std::array entries = {std::pair(std::string("a/b"), list(items.begin(), items.end()))};
    return {entries.begin(), entries.end()};
  }
  static int number(const type& all) {
    if (std::ranges::distance(all) != 1 || all.find("a/b") == all.end()) return -1;
    const std::vector items(all.begin()->second.begin(), all.begin()->second.end());
    return items.size() == 2 && !items[0] && items[1] ? *items[1] : -1;
  }
  static constexpr auto json = R"({"a/b":[null,7]})";
};

struct leaf {
  struct type {
    int count;
    std::string name;
  };
  static type make(int n) { return {n, text_for(n)}; }
  static int number(const type& both) {
    return both.name == text_for(both.count) ? both.count : -1;
  }
  static constexpr auto json = R"({"count":7,"name":"xxxxxxxxxxxxxxxx7"})";
};

using cases = ::testing::Types<bit_fields, packed, private_members, shallow_text, boost_types,
                               moment, wide, date, assorted, described_members, without_default,
                               deadly_equality, described_containers, leaf>;

}  // namespace firn::test::awkward

template <>
inline constexpr bool firn::is_leaf<firn::test::awkward::leaf::type> = true;

template <>
inline constexpr bool firn::hash_by_fields<firn::test::awkward::bit_fields::type> = true;
template <>
inline constexpr bool firn::hash_by_fields<firn::test::awkward::packed::type> = true;
template <>
inline constexpr bool firn::hash_by_fields<firn::test::awkward::private_members::type> = true;
template <>
inline constexpr bool firn::hash_by_fields<firn::test::awkward::leaf::type> = true;

#endif  // FIRN_TESTS_SUPPORT_AWKWARD_H_
