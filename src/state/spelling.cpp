// Escapes the tokens of a pointer, and writes the simplest keys.

#include <absl/strings/escaping.h>
#include <firn/src/state/spelling.h>

#include <charconv>
#include <sstream>

namespace firn::detail {

void append_token(std::string& pointer, std::string_view token) {
  pointer += '/';
  for (const char c : token) {
    if (c == '~' || c == '/') {
      pointer += c == '~' ? "~0" : "~1";
    } else {
      pointer += c;
    }
  }
}

void write_text(std::string& token, std::string_view text, bool is_part) {
  if (is_part) token += '"';
  for (const char c : text) {
    if (is_part && (c == '"' || c == '\\')) token += '\\';
    token += c;
  }
  if (is_part) token += '"';
}

namespace {

/// By the fewest digits that tell it from every other.
void write_shortest(std::string& token, auto number) {
  std::array<char, 32> digits{};
  token.append(digits.data(),
               std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

}  // namespace

void write_real(std::string& token, float number) { write_shortest(token, number); }
void write_real(std::string& token, double number) { write_shortest(token, number); }

void write_printed(std::string& token, absl::FunctionRef<void(std::ostream&)> print) {
  std::ostringstream out;
  out.exceptions(std::ios::badbit);
  out.precision(std::numeric_limits<double>::max_digits10);
  print(out);
  token += out.view();
}

void write_unknown(std::string& token, extent object, bool by_bytes) {
  token += '?';
  if (by_bytes) {
    token += absl::BytesToHexString({reinterpret_cast<const char*>(object.start), object.size});
  } else {
    token += '@' + std::to_string(object.start);
  }
}

}  // namespace firn::detail
