// Numbers that are written as text: sizes, and the keys of maps.

#include <absl/numeric/int128.h>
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

std::optional<std::uint64_t> count_bytes(const value& size) {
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

}  // namespace

absl::StatusOr<byte_size> parse_byte_size(const value& size) {
  if (const std::optional<std::uint64_t> bytes = count_bytes(size)) return byte_size{*bytes};
  return mismatch(size, R"(a whole number of bytes, such as "64 MiB")");
}

value spell_byte_size(std::uint64_t bytes) {
  std::size_t power = 0;
  for (; bytes != 0 && bytes % 1024 == 0; bytes /= 1024) ++power;
  return power == 0 ? value(bytes) : std::to_string(bytes) + ' ' + size_prefixes[power - 1] + "iB";
}

value as_number(std::string_view text) {
  const auto spells = [text](auto& number) {
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && end == text.end();
  };
  if (std::int64_t number = 0; spells(number)) return number;
  if (std::uint64_t number = 0; spells(number)) return number;
  return text;
}

std::string spell_key(const value& key) {
  return key.is_string() ? std::string(key.text()) : write_json(key, 0);
}

}  // namespace firn::detail
