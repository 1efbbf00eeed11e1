// Reads the escapes of a quoted scalar, and folds its lines: one line end becomes a space, and
// several become one fewer. Two escapes that are a surrogate pair make one character.

#include <firn/src/value/source_text.h>
#include <firn/src/yaml/quoted.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

namespace firn::detail {
namespace {

/// `raw` begins with a backslash.
std::optional<char32_t> take_escape(std::string_view& raw) {
  using namespace std::string_view_literals;
  constexpr std::string_view letters = "0abt\tnvfre \"/\\N_LP";
  constexpr std::u32string_view codes = U"\0\a\b\t\t\n\v\f\r\x1B \"/\\\x85\xA0\u2028\u2029"sv;
  if (raw.size() < 2) return std::nullopt;
  const char letter = raw[1];
  raw.remove_prefix(2);
  if (const std::size_t at = letters.find(letter); at != std::string_view::npos) return codes[at];
  const std::size_t digits = letter == 'x' ? 2 : letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
  std::uint32_t code = 0;
  if (digits == 0 || raw.size() < digits ||
      std::from_chars(raw.data(), raw.data() + digits, code, 16).ptr != raw.data() + digits)
    return std::nullopt;
  raw.remove_prefix(digits);
  return code;
}

bool append_escape(std::string& out, std::string_view& raw) {
  std::optional<char32_t> code = take_escape(raw);
  if (code && *code >= 0xD800 && *code < 0xDC00 && raw.starts_with("\\u")) {
    const char32_t low = take_escape(raw).value_or(0) - 0xDC00;
    if (low < 0x400) code = 0x10000 + ((*code - 0xD800) << 10U) + low;
  }
  if (!code || (*code >= 0xD800 && *code <= 0xDFFF) || *code > 0x10FFFF) return false;
  append_utf8(out, *code);
  return true;
}

}  // namespace

bool append_unquoted(std::string& out, std::string_view raw, char quote) {
  while (!raw.empty()) {
    const bool joins_lines = quote == '"' && raw.starts_with("\\\n");
    if (joins_lines) raw.remove_prefix(1);
    const std::string_view space = raw.substr(0, raw.find_first_not_of(" \t\n"));
    const auto line_ends = static_cast<std::size_t>(std::ranges::count(space, '\n'));
    raw.remove_prefix(space.size());
    if (joins_lines || line_ends > 1) {
      out.append(line_ends - 1, '\n');
    } else if (!space.empty()) {
      out += line_ends == 1 ? " " : space;
    } else if (quote == '"' && raw.front() == '\\') {
      if (!append_escape(out, raw)) return false;
    } else {
      out += raw.front();
      raw.remove_prefix(quote == '\'' && raw.starts_with("''") ? 2 : 1);
    }
  }
  return true;
}

}  // namespace firn::detail
