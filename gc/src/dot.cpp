#include <firn/gc/dot.h>

#include <array>
#include <bit>
#include <cstddef>
#include <string>
#include <string_view>

namespace firn::detail {
namespace {

constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

// Graphviz refuses a token longer than 16 KiB, but joins quoted strings with `+`.
constexpr std::size_t max_piece_size = 4096;

/// Returns the size of the printable UTF-8 character that starts `text`, or 0 if there is none.
std::size_t printable_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  if (size == 1 || size > 4 || size > text.size()) return 0;

  char32_t code = lead & (0x7FU >> size);
  for (const char c : text.substr(1, size - 1)) {
    const auto byte = static_cast<unsigned char>(c);
    if (std::countl_one(byte) != 1) return 0;
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 5> lowest_code_by_size = {0, 0, 0xA0, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  const bool not_a_character = code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return code < lowest_code_by_size.at(size) || surrogate || not_a_character ? 0 : size;
}

/// Removes the first character from `text`, and returns how DOT spells it.
std::string_view take_character(std::string_view& text) {
  const std::size_t size = printable_size(text);
  const std::string_view character = text.substr(0, size == 0 ? 1 : size);
  text.remove_prefix(character.size());
  switch (character.front()) {
    case '"':
      return R"(\")";
    case '\\':
      return R"(\\)";
    case '&':  // Graphviz expands HTML entities even in plain labels.
      return "&amp;";
    case '\n':
      return R"(\n)";
    case '\t':
      return " ";
    case '\r':
      return "";
    default:
      return size == 0 ? replacement_character : character;
  }
}

}  // namespace

std::string dot_quote(std::string_view text) {
  std::string quoted = "\"";
  std::size_t piece_start = 0;
  while (!text.empty()) {
    if (quoted.size() - piece_start > max_piece_size) {
      quoted += R"(" + ")";
      piece_start = quoted.size();
    }
    quoted += take_character(text);
  }
  quoted += '"';
  return quoted;
}

}  // namespace firn::detail
