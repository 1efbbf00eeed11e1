// Numbers that are written as text: durations, sizes, and the keys of maps.

#include <absl/numeric/int128.h>
#include <absl/strings/ascii.h>
#include <absl/time/time.h>
#include <firn/src/value/internals.h>
#include <firn/value.h>

#include <charconv>

namespace firn::detail {

namespace {

constexpr std::string_view size_prefixes = "KMGTPE";

/// 0 if it is no unit. "Mb" is none, since it could mean bits.
std::uint64_t bytes_in(std::string_view unit) {
  if (unit.empty() || unit == "B") return 1;
  const std::size_t power = size_prefixes.find(unit.front() == 'k' ? 'K' : unit.front());
  unit.remove_prefix(1);
  if (power == std::string_view::npos || (unit != "B" && unit != "iB")) return 0;
  std::uint64_t bytes = 1;
  for (std::size_t i = 0; i <= power; ++i) bytes *= unit == "B" ? 1000 : 1024;
  return bytes;
}

}  // namespace

std::optional<time_count> parse_duration(const value& text, std::int64_t num, std::int64_t den) {
  if (exact_signed(text) == 0) return time_count{0, 0};
  std::string compact;
  for (const std::string_view all = text.text(); const char& each : all) {
    // A space may stand on either side of a unit, but not within a number.
    const std::string_view next = all.substr(static_cast<std::size_t>(&each - all.data()) + 1, 1);
    const bool is_by_unit = !compact.empty() && !next.empty() &&
                            absl::ascii_isalpha(static_cast<unsigned char>(compact.back())) !=
                                absl::ascii_isalpha(static_cast<unsigned char>(next[0]));
    if (each != ' ' || !is_by_unit) compact += each;
  }
  absl::Duration length;
  if (!absl::ParseDuration(compact, &length) ||
      absl::AbsDuration(length) == absl::InfiniteDuration())
    return std::nullopt;
  // Scaled first, since a unit such as a sixtieth of a second is no whole number of Abseil's ticks.
  absl::Duration rest;
  const std::int64_t whole = absl::IDivDuration(length * den, absl::Seconds(num), &rest);
  const double nearest = absl::FDivDuration(length, absl::Seconds(num)) * static_cast<double>(den);
  return time_count{rest == absl::ZeroDuration() ? std::optional(whole) : std::nullopt, nearest};
}

value spell_duration(time_count count, std::int64_t num, std::int64_t den) {
  const absl::Duration length =
      (count.exact ? absl::Seconds(num) * *count.exact : absl::Seconds(num) * count.nearest) / den;
  if (absl::AbsDuration(length) == absl::InfiniteDuration())
    throw_invalid_argument("firn: a duration is too long for a value");
  return absl::FormatDuration(length);
}

std::optional<std::uint64_t> parse_byte_size(const value& size) {
  if (!size.is_string()) return exact_unsigned(size);
  const std::string_view text = size.text();
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::uint64_t unit =
      bytes_in(text.substr(std::min(text.find_first_not_of(' ', end), text.size())));

  // As digits over a power of ten, so that it is exact.
  std::string digits(text.substr(0, end));
  absl::uint128 scale = 1;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    if (point == 0 || point == digits.size() || digits.size() > 20) return std::nullopt;
    for (std::size_t i = point; i < digits.size(); ++i) scale *= 10;
  }
  std::uint64_t number = 0;
  const auto [last, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  const absl::uint128 scaled = absl::uint128(number) * unit;
  if (unit == 0 || error != std::errc() || last != digits.data() + digits.size() ||
      scaled % scale != 0 || absl::Uint128High64(scaled / scale) != 0)
    return std::nullopt;
  return absl::Uint128Low64(scaled / scale);
}

value spell_byte_size(std::uint64_t bytes) {
  std::size_t power = 0;
  for (; bytes != 0 && bytes % 1024 == 0; bytes /= 1024) ++power;
  return power == 0 ? value(bytes) : std::to_string(bytes) + ' ' + size_prefixes[power - 1] + "iB";
}

value key_as_number(std::string_view key) {
  const auto spells = [key](auto& number) {
    const auto [end, error] = std::from_chars(key.begin(), key.end(), number);
    return error == std::errc() && end == key.end();
  };
  if (std::int64_t number = 0; spells(number)) return number;
  if (std::uint64_t number = 0; spells(number)) return number;
  return key;
}

std::string spell_key(const value& key) {
  return key.is_string() ? std::string(key.text()) : write_json(key, 0);
}

}  // namespace firn::detail
