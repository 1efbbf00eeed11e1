// Escapes text for DOT, and cuts a long one into pieces, never within a character or an escape.

#include <firn/src/text/dot.h>
#include <firn/src/text/utf8.h>

#include <cstddef>
#include <string>
#include <string_view>

namespace firn::detail {
namespace {

// Graphviz refuses a token longer than 16 KiB, but joins quoted strings with `+`.
constexpr std::size_t max_piece_size = 4096;

/// Returns the size of the printable UTF-8 character that starts `text`, or 0 if there is none.
std::size_t printable_size(std::string_view text) {
  const auto [code, size] = first_character(text);
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  return control || code == 0xFFFE || code == 0xFFFF ? 0 : size;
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
