// Inputs that the tests of YAML and TOML share.

#ifndef FIRN_TESTS_SUPPORT_FORMAT_CASES_H_
#define FIRN_TESTS_SUPPORT_FORMAT_CASES_H_

#include <firn/src/value/internals.h>
#if FIRN_HAS_JSON  // The published test suites are kept as JSON.
#include <firn/json.h>
#endif

#include <bit>
#include <cmath>
#include <string>
#include <vector>

#include "support/fuzz.h"

namespace firn::test {

inline std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

/// As `json::dump`, which needs simdjson.
inline std::string json_of(const value& document, unsigned indent = 0) {
  return detail::write_limited_json(document, indent);
}

inline value long_integer(std::string_view digits) {
  return detail::value_access::long_integer(digits).value();
}

/// The document as JSON, or else the error's message.
inline std::string outcome_of(const absl::StatusOr<value>& read) {
  return read.ok() ? json_of(*read) : std::string(read.status().message());
}

/// `text` in UTF-8, UTF-16 and UTF-32, with and without a mark, and with each kind of line end.
/// Its characters are all below U+0800.
inline std::vector<std::string> as_people_save(std::u32string_view text) {
  std::vector<std::string> all;
  for (const std::u32string_view line_end : {U"\n", U"\r\n", U"\r"}) {
    for (std::u32string codes : {U"", U"\uFEFF"}) {
      for (const char32_t& code : text)
        codes += code == '\n' ? line_end : std::u32string_view(&code, 1);
      std::string& utf8 = all.emplace_back();
      for (const char32_t code : codes) {
        utf8 += code == 0xFEFF ? "\xEF\xBB\xBF"
                : code < 0x80  ? std::string{char(code)}
                               : std::string{char(0xC0 | code >> 6), char(0x80 | (code & 63))};
      }
      for (const std::vector<int>& shifts :
           {std::vector{0, 8}, {8, 0}, {0, 8, 16, 24}, {24, 16, 8, 0}}) {
        std::string& bytes = all.emplace_back();
        for (const char32_t code : codes) {
          for (const int shift : shifts) bytes += char(code >> shift);
        }
      }
    }
  }
  return all;
}

/// Makes documents that share parts, from strings that mean something in YAML or TOML.
class random_documents {
 public:
  /// `for_toml` leaves out null, and integers beyond `std::int64_t`.
  random_documents(unsigned seed, bool for_toml) : choose_(seed, 0), for_toml_(for_toml) {}

  value object(int depth) {
    value::object members;
    for (std::size_t left = choose_() % 5; left > 0; --left) {
      const std::string key = text();
      members = members.set(key, any(depth - 1));
    }
    return members;
  }

  value any(int depth) {
    const std::size_t kind = choose_() % (depth > 0 ? 12 : 6);
    if (kind < 3) return made_.emplace_back(text());
    if (kind < 5 || (kind == 5 && made_.empty())) return scalar();
    if (kind == 5) return made_[choose_() % made_.size()];
    if (kind < 9) return made_.emplace_back(object(depth));
    value::array elements;
    for (std::size_t left = choose_() % 4; left > 0; --left)
      elements = elements.push_back(kind == 9 ? object(depth - 1) : any(depth - 1));
    return made_.emplace_back(elements);
  }

 private:
  std::string text() {
    static const std::vector<std::string> words = {"a",
                                                   "b",
                                                   "word",
                                                   " ",
                                                   "\n",
                                                   "\n",
                                                   "\t",
                                                   "\r",
                                                   ":",
                                                   "#",
                                                   "-",
                                                   "?",
                                                   ",",
                                                   "[",
                                                   "}",
                                                   "'",
                                                   "\"",
                                                   "\\",
                                                   "*",
                                                   "&",
                                                   "!",
                                                   "|",
                                                   "%",
                                                   "<<",
                                                   "=",
                                                   ".",
                                                   "/",
                                                   "~",
                                                   "---",
                                                   "...",
                                                   "NO",
                                                   "null",
                                                   "true",
                                                   "1",
                                                   "0x1F",
                                                   "1e3",
                                                   ".inf",
                                                   "2024-01-02",
                                                   "é",
                                                   "😀",
                                                   "\x7F",
                                                   "\xC2\x85",
                                                   "\xC2\xA0",
                                                   "\xE2\x80\xA8",
                                                   "\xEF\xBB\xBF",
                                                   std::string(1, '\0'),
                                                   std::string(1100, 'k')};
    std::string all = choose_() % 2 == 0 ? "x" : "";
    for (std::size_t left = choose_() % 4; left > 0; --left) all += words[choose_() % words.size()];
    return all;
  }

  value scalar() {
    std::uint64_t bits = 0;
    for (int i = 0; i < 4; ++i) bits = (bits << 16U) | choose_();
    const auto real = std::bit_cast<double>(bits);
    const std::vector<value> all = {bits % 2 == 0,
                                    static_cast<std::int64_t>(bits),
                                    std::isfinite(real) ? real : 0.5,
                                    -0.0,
                                    1e30,
                                    3.0,
                                    nullptr,
                                    bits,
                                    long_integer("-123456789012345678901234567890")};
    return all[choose_() % (all.size() - (for_toml_ ? 3 : 0))];
  }

  choices choose_;
  bool for_toml_;
  std::vector<value> made_;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_FORMAT_CASES_H_
