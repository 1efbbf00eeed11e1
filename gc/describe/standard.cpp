// Wide integers, times and dates as text.

#include <absl/strings/ascii.h>
#include <absl/time/time.h>
#include <firn/gc/describe/standard.h>
#include <firn/gc/object/errors.h>

#include <algorithm>
#include <charconv>

namespace firn::detail {

namespace {

constexpr wide_unsigned sign_bit = wide_unsigned{1} << 127U;

/// A space may stand on either side of a unit, but not within a number.
std::string without_spaces_by_units(std::string_view text) {
  const auto is_letter = [](char c) { return absl::ascii_isalpha(static_cast<unsigned char>(c)); };
  std::string compact;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_by_unit = !compact.empty() && i + 1 < text.size() &&
                            is_letter(compact.back()) != is_letter(text[i + 1]);
    if (text[i] != ' ' || !is_by_unit) compact += text[i];
  }
  return compact;
}

bool parse_length(std::string_view text, bool is_moment, absl::Duration& length) {
  if (!is_moment) return absl::ParseDuration(without_spaces_by_units(text), &length);
  absl::Time moment;
  const bool is_read = absl::ParseTime(absl::RFC3339_full, std::string(text), &moment, nullptr) ||
                       absl::ParseTime("%Y-%m-%d", std::string(text), &moment, nullptr);
  length = moment - absl::UnixEpoch();
  return is_read;
}

}  // namespace

std::string spell_wide(wide_unsigned bits, bool is_signed) {
  const bool is_negative = is_signed && bits >= sign_bit;
  std::string text;
  for (bits = is_negative ? -bits : bits; text.empty() || bits != 0; bits /= 10)
    text += static_cast<char>('0' + (bits % 10));
  if (is_negative) text += '-';
  std::ranges::reverse(text);
  return text;
}

parsed<wide_unsigned> parse_wide(std::string_view text, bool is_signed) {
  wide_unsigned bits = 0;
  for (const char digit : text.substr(text.starts_with('-') ? 1 : 0, 40))
    bits = (bits * 10) + static_cast<unsigned char>(digit - '0');
  if (text.starts_with('-')) bits = -bits;
  if (spell_wide(bits, is_signed) == text) return {bits};
  return {{}, is_signed ? "a signed integer of 128 bits" : "an unsigned integer of 128 bits"};
}

std::string spell_time(time_count count, time_unit unit) {
  const absl::Duration whole = absl::Seconds(unit.num);
  const absl::Duration length =
      (count.is_exact ? whole * count.exact : whole * count.nearest) / unit.den;
  if (absl::AbsDuration(length) == absl::InfiniteDuration())
    throw_invalid_argument("firn: a duration is too long for a value");
  if (!unit.is_moment) return absl::FormatDuration(length);
  const bool is_date = count.is_exact && unit.den == 1 && unit.num % 86400 == 0;
  return absl::FormatTime(is_date ? "%Y-%m-%d" : absl::RFC3339_full, absl::UnixEpoch() + length,
                          absl::UTCTimeZone());
}

parsed<time_count> parse_time(std::string_view text, time_unit unit) {
  absl::Duration length;
  if (!parse_length(text, unit.is_moment, length) ||
      absl::AbsDuration(length) == absl::InfiniteDuration())
    return {{}, wanted_time(unit.is_moment)};
  // Scaled first, since a unit such as a sixtieth of a second is no whole number of Abseil's ticks.
  absl::Duration rest;
  const std::int64_t whole = absl::IDivDuration(length * unit.den, absl::Seconds(unit.num), &rest);
  const double nearest =
      absl::FDivDuration(length, absl::Seconds(unit.num)) * static_cast<double>(unit.den);
  return {{nearest, rest == absl::ZeroDuration(), whole}};
}

std::string wanted_time(bool is_moment) {
  return is_moment ? R"(a time, such as "2026-12-24T18:00:00Z")"
                   : R"(a duration, such as "250ms" or "1m30s")";
}

std::string wanted_multiple(time_unit unit) {
  return "a multiple of " + spell_time({1, true, 1}, {unit.num, unit.den, false}) +
         " that is in range";
}

std::string spell_civil(const civil_fields& fields) {
  const bool has_time = (fields[3] | fields[4] | fields[5]) != 0;
  std::string text;
  for (std::size_t i = 0; i < (has_time ? 6 : 3); ++i) {
    const std::string digits = std::to_string(fields[i]);
    const std::size_t width = fields[i] < 0 ? 0 : i == 0 ? 4 : 2;
    if (i != 0) text += "--T::"[i - 1];
    text.append(width - std::min(width, digits.size()), '0').append(digits);
  }
  return text;
}

parsed<civil_fields> parse_civil(const std::string& text) {
  parsed<civil_fields> found;
  const char* next = text.data();
  for (std::int64_t& field : found.result) {
    if (next < text.data() + text.size())
      next = std::from_chars(next, text.data() + text.size(), field).ptr + 1;
  }
  const std::string again = spell_civil(found.result);
  if (text != again && text != again + "T00:00:00") found = {{}, wanted_date};
  return found;
}

}  // namespace firn::detail
