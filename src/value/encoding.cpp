// Turns the bytes of a document into UTF-8, and places errors in it by line and column. A column
// counts characters, and not bytes.

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <firn/src/text/utf8.h>
#include <firn/src/value/source_text.h>

namespace firn::detail {
namespace {

using namespace std::string_view_literals;

struct encoding {
  std::size_t unit = 1;
  bool big_endian = false;
};

/// Without a mark, the zero bytes tell: a document begins with an ASCII character.
encoding detect(std::string_view bytes) {
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes.size() >= 4 && bytes.substr(2, 2) == "\0\0"sv &&
      (bytes[1] == 0 || bytes.starts_with("\xFF\xFE"))) {
    return {4, false};
  }
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) return {2, true};
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == 0)) return {2, false};
  return {};
}

char32_t take_unit(std::string_view& bytes, encoding form) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < form.unit; ++i) {
    unit =
        (unit << 8U) | static_cast<unsigned char>(bytes[form.big_endian ? i : form.unit - 1 - i]);
  }
  bytes.remove_prefix(form.unit);
  return unit;
}

std::string two_hex_digits(char byte) {
  return absl::AsciiStrToUpper(
      absl::StrCat(absl::Hex(static_cast<unsigned char>(byte), absl::kZeroPad2)));
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  const unsigned following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(lead | (code >> (6 * following)));
  for (unsigned i = following; i-- > 0;)
    text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

absl::Status error_after(std::string_view before, std::string_view cause, absl::StatusCode code) {
  std::size_t line = 1;
  std::size_t column = 1;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (before[i] == '\n' || (before[i] == '\r' && before.substr(i + 1, 1) != "\n")) {
      ++line;
      column = 1;
    } else if ((static_cast<unsigned char>(before[i]) & 0xC0U) != 0x80) {
      ++column;
    }
  }
  return {code, absl::StrCat(line, ":", column, ": ", std::string(cause))};
}

absl::StatusOr<std::string> to_utf8(std::string_view bytes) {
  const encoding form = detect(bytes);
  if (form.unit == 1) return std::string(bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  std::string text;
  for (bool first = true; !bytes.empty(); first = false) {
    char32_t code = bytes.size() >= form.unit ? take_unit(bytes, form) : 0xDFFF;
    if (form.unit == 2 && code >= 0xD800 && code < 0xDC00 && bytes.size() >= 2) {
      const char32_t low = take_unit(bytes, form) - 0xDC00;
      if (low < 0x400) code = 0x10000 + ((code - 0xD800) << 10U) + low;
    }
    if ((code >= 0xD800 && code <= 0xDFFF) || code > 0x10FFFF) {
      return error_after(text,
                         form.unit == 2 ? "this is not valid UTF-16" : "this is not valid UTF-32");
    }
    if (!first || code != 0xFEFF) append_utf8(text, code);
  }
  return text;
}

bool is_read_as_utf8(std::string_view bytes) { return detect(bytes).unit == 1; }

absl::Status not_utf8_at(std::string_view text, std::size_t offset) {
  return error_after(text.substr(0, offset),
                     "byte 0x" + two_hex_digits(text[offset]) +
                         " is not UTF-8; if the file is in a legacy code page, save it as UTF-8");
}

absl::StatusOr<std::string> to_checked_utf8(std::string_view bytes, std::size_t max_bytes) {
  if (bytes.size() > max_bytes) return larger_than(max_bytes);
  absl::StatusOr<std::string> converted = to_utf8(bytes);
  if (!converted.ok()) return converted;
  const std::string_view text = *converted;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = first_character(text.substr(at));
    if (size == 0) return not_utf8_at(text, at);
    if (code < ' ' && code != '\t' && code != '\n' && code != '\r') {
      return error_after(text.substr(0, at), "the control character U+00" +
                                                 two_hex_digits(text[at]) +
                                                 " must be written as an escape, in double quotes");
    }
    at += size;
  }
  return converted;
}

std::string with_line_feeds(std::string text) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
  return text;
}

}  // namespace firn::detail
