// Tries a plain scalar with no tag as null, a boolean, an integer and a real, in that order. A
// scalar with the tag of one of those must read as that. All else is a string.

#include <absl/strings/numbers.h>
#include <firn/src/value/internals.h>
#include <firn/src/yaml/scalars.h>

#include <charconv>
#include <cmath>
#include <optional>

namespace firn::detail {
namespace {

/// Nothing if the text has another type.
using reading = std::optional<absl::StatusOr<value>>;

constexpr std::string_view decimal_digits = "0123456789";

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, text) != words.end();
}

bool is_made_of(std::string_view text, std::string_view digits) {
  return !text.empty() && text.find_first_not_of(digits) == std::string_view::npos;
}

std::string_view without_sign(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

absl::Status beyond_a_double() {
  return absl::OutOfRangeError(
      "this number is out of the range of a double; put it in quotes if it is a string");
}

/// From base 8 or 16.
std::string to_decimal(std::string_view digits, unsigned base) {
  constexpr std::size_t too_many = 310;  // For a double, so the rest need not be read.
  std::string reversed = "0";
  for (std::size_t i = 0; i < digits.size() && reversed.size() < too_many; ++i) {
    unsigned carry = 0;
    std::from_chars(&digits[i], &digits[i] + 1, carry, 16);
    for (char& digit : reversed) {
      carry += static_cast<unsigned>(digit - '0') * base;
      digit = decimal_digits[carry % 10];
      carry /= 10;
    }
    for (; carry != 0; carry /= 10) reversed += decimal_digits[carry % 10];
  }
  return {reversed.rbegin(), reversed.rend()};
}

reading read_integer(std::string_view text) {
  std::string digits;
  if (text.starts_with("0x") && is_made_of(text.substr(2), "0123456789abcdefABCDEF")) {
    digits = to_decimal(text.substr(2), 16);
  } else if (text.starts_with("0o") && is_made_of(text.substr(2), "01234567")) {
    digits = to_decimal(text.substr(2), 8);
  } else if (const std::string_view rest = without_sign(text); is_made_of(rest, decimal_digits)) {
    digits = text.starts_with('-') ? "-" : "";
    digits += rest.substr(std::min(rest.find_first_not_of('0'), rest.size() - 1));
  } else {
    return std::nullopt;
  }
  if (std::int64_t number = 0; absl::SimpleAtoi(digits, &number)) return value(number);
  if (std::uint64_t number = 0; absl::SimpleAtoi(digits, &number)) return value(number);
  if (std::optional<value> number = value_access::long_integer(digits)) return *std::move(number);
  return beyond_a_double();
}

reading read_real(std::string_view text) {
  const std::string_view magnitude = without_sign(text);
  if (is_one_of(magnitude, {".inf", ".Inf", ".INF"}) || is_one_of(text, {".nan", ".NaN", ".NAN"})) {
    return absl::OutOfRangeError("a value cannot hold " + std::string(text) +
                                 "; put it in quotes to read it as a string");
  }
  const std::size_t exponent = magnitude.find_first_of("eE");
  const std::string_view digits = magnitude.substr(0, exponent);
  if (!is_made_of(digits, "0123456789.") || digits == "." ||
      digits.find('.') != digits.rfind('.') ||
      (exponent != std::string_view::npos &&
       !is_made_of(without_sign(magnitude.substr(exponent + 1)), decimal_digits)))
    return std::nullopt;
  double number = 0;
  if (!absl::SimpleAtod(std::string(text), &number) || std::isinf(number)) return beyond_a_double();
  return value(number);
}

reading read_null(std::string_view text) {
  return is_one_of(text, {"", "~", "null", "Null", "NULL"}) ? reading(value()) : std::nullopt;
}

reading read_boolean(std::string_view text) {
  if (is_one_of(text, {"true", "True", "TRUE"})) return value(true);
  return is_one_of(text, {"false", "False", "FALSE"}) ? reading(value(false)) : std::nullopt;
}

}  // namespace

std::string_view standard_tag(std::string_view tag) noexcept {
  constexpr std::string_view prefix = "tag:yaml.org,2002:";
  return tag.starts_with(prefix) ? tag.substr(prefix.size()) : std::string_view();
}

absl::StatusOr<value> resolve_scalar(const yaml_event& scalar) {
  using reader = std::pair<std::string_view, reading (*)(std::string_view)>;
  constexpr std::array<reader, 4> readers = {
      {{"null", read_null}, {"bool", read_boolean}, {"int", read_integer}, {"float", read_real}}};
  const std::string_view tag = standard_tag(scalar.tag);
  const bool is_untyped = scalar.is_plain && scalar.tag.empty();
  for (const auto& [name, read] : readers) {
    if (!is_untyped && tag != name) continue;
    if (reading result = read(scalar.text)) return *std::move(result);
    if (!is_untyped) return absl::InvalidArgumentError("this is not a !!" + std::string(tag));
  }
  return value(scalar.text);
}

}  // namespace firn::detail
