// Decodes one character of UTF-8. It refuses overlong forms, surrogates and codes past U+10FFFF.

#ifndef FIRN_SRC_TEXT_UTF8_H_
#define FIRN_SRC_TEXT_UTF8_H_

#include <firn/gc/platform/compiler.h>

#include <array>
#include <bit>
#include <cstddef>
#include <string_view>

namespace firn::detail {

inline constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

struct utf8_character {
  char32_t code = 0;
  std::size_t size = 0;  // 0 if the bytes are not UTF-8.
};

/// `text` is not empty.
[[nodiscard]] inline utf8_character first_character(std::string_view text) noexcept {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return {lead, 1};
  if (size == 1 || size > 4 || size > text.size()) return {};

  char32_t code = lead & (0x7FU >> size);
  for (const char c : text.substr(1, size - 1)) {
    const auto byte = static_cast<unsigned char>(c);
    if (std::countl_one(byte) != 1) return {};
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 5> lowest_by_size = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < lowest_by_size[size] || surrogate || code > 0x10FFFF) return {};
  return {code, size};
}

}  // namespace firn::detail

#endif  // FIRN_SRC_TEXT_UTF8_H_
