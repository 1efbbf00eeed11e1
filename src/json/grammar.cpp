// simdjson is fast, but takes no comments and does not say where an error is. This pass runs only
// when it has refused the text.

#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <firn/src/json/text.h>
#include <firn/src/text/utf8.h>

#include <charconv>
#include <cmath>
#include <cstdint>

namespace firn::detail {
namespace {

class checker {
 public:
  checker(std::string_view text, const json::options& chosen) : text_(text), chosen_(chosen) {}

  absl::StatusOr<plain_json> run() && {
    if (skip_space() && at_ == text_.size()) fail("the text is empty");
    while (status_.ok() && take_value() && find_next_value()) {
    }
    if (!status_.ok()) return std::move(status_);
    return plain_json{std::move(plain_), std::move(long_numbers_)};
  }

 private:
  // Each of these returns false at an error, and `find_next_value` at the end too.

  bool fail(std::string_view cause, absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
    status_ = error_after(text_.substr(0, at_), cause, code);
    return false;
  }

  bool expected(const char* what) {
    if (at_ == text_.size()) return fail(absl::StrCat("expected ", what, ", but the text ends"));
    const auto [code, size] = first_character(rest());
    if (size == 0) return not_utf8();
    const std::string found = code > ' ' && code < 0x7F
                                  ? absl::StrFormat("'%c'", text_[at_])
                                  : absl::StrFormat("U+%04X", std::uint32_t{code});
    return fail(absl::StrCat("expected ", what, ", found ", found));
  }

  bool not_utf8() {
    status_ = not_utf8_at(text_, at_);
    return false;
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }

  bool accept(std::string_view token) {
    if (!rest().starts_with(token)) return false;
    plain_ += token;
    at_ += token.size();
    return true;
  }

  bool skip_space() {
    while (true) {
      at_ = std::min(text_.size(), text_.find_first_not_of(" \t\r\n", at_));
      const bool to_line_end = rest().starts_with("//");
      if (!to_line_end && !rest().starts_with("/*")) return true;
      if (chosen_.strict) return fail("strict JSON has no comments");
      const std::size_t end =
          to_line_end ? text_.find_first_of("\r\n", at_) : text_.find("*/", at_ + 2);
      if (!to_line_end && end == std::string_view::npos) return fail("this comment never ends");
      at_ = to_line_end ? std::min(end, text_.size()) : end + 2;
    }
  }

  /// Takes a scalar or an empty container, and all the openings before it.
  bool take_value() {
    while (skip_space()) {
      if (rest().starts_with('"')) return take_string();
      if (accept("true") || accept("false") || accept("null")) return true;
      if (!rest().starts_with('[') && !rest().starts_with('{')) return take_number();
      if (closers_.size() >= chosen_.max_depth) {
        status_ = deeper_than(chosen_.max_depth, text_.substr(0, at_));
        return false;
      }
      closers_ += text_[at_] == '[' ? ']' : '}';
      accept(rest().substr(0, 1));
      if (!skip_space()) break;
      if (accept_closer()) return true;
      if (closers_.back() == '}' && !take_key()) break;
    }
    return false;
  }

  bool accept_closer() { return accept({&closers_.back(), 1}) && (closers_.pop_back(), true); }

  bool take_key() {
    if (!rest().starts_with('"')) return expected("a key in double quotes");
    return take_string() && skip_space() && (accept(":") || expected("':'"));
  }

  bool find_next_value() {
    while (skip_space()) {
      if (closers_.empty()) return at_ != text_.size() && expected("the end of the text");
      if (accept_closer()) continue;
      if (!accept(",")) return expected(closers_.back() == ']' ? "',' or ']'" : "',' or '}'");
      if (!skip_space()) break;
      if (!rest().starts_with(closers_.back())) return closers_.back() == ']' || take_key();
      if (chosen_.strict) return fail("strict JSON has no trailing commas");
      plain_.pop_back();
    }
    return false;
  }

  bool take_string() {
    const std::size_t start = at_++;
    while (!rest().starts_with('"')) {
      if (at_ == text_.size()) return at_ = start, fail("this string never ends");
      const auto [code, size] = first_character(rest());
      if (size == 0) return not_utf8();
      if (code < ' ') return expected("'\"', or an escape for a control character");
      if (code != '\\') {
        at_ += size;
      } else if (!skip_escape()) {
        return false;
      }
    }
    plain_ += text_.substr(start, ++at_ - start);
    return true;
  }

  /// The code of a `\uXXXX` that is `offset` ahead, or else a value that none has.
  [[nodiscard]] std::uint32_t unit_at(std::size_t offset) const {
    const std::string_view escape = rest().substr(offset, 6);
    std::uint32_t code = 0;
    const bool valid =
        escape.size() == 6 && escape.starts_with("\\u") &&
        std::from_chars(escape.begin() + 2, escape.end(), code, 16).ptr == escape.end();
    return valid ? code : no_unit;
  }

  bool skip_escape() {
    if (rest().substr(1, 1).find_first_of("\"\\/bfnrt") == 0) return at_ += 2, true;
    const std::uint32_t code = unit_at(0);
    if (code == no_unit) return fail("this is not an escape; a backslash is written \\\\");
    if (code < 0xD800 || code > 0xDFFF) return at_ += 6, true;
    if (code >= 0xDC00 || unit_at(6) - 0xDC00 >= 0x400)
      return fail("this is half of a surrogate pair");
    return at_ += 12, true;
  }

  bool skip_one_of(std::string_view any) {
    return rest().substr(0, 1).find_first_of(any) == 0 && (++at_, true);
  }

  bool skip_digits() {
    const std::size_t start = at_;
    at_ = std::min(text_.size(), text_.find_first_not_of("0123456789", at_));
    return at_ != start || expected("a digit");
  }

  bool take_number() {
    const std::size_t start = at_;
    if (rest().substr(0, 1).find_first_of("-0123456789") != 0) return expected("a value");
    const bool negative = skip_one_of("-");
    if (!skip_one_of("0") && !skip_digits()) return false;
    const std::size_t integer_end = at_;
    if (skip_one_of(".") && !skip_digits()) return false;
    if (skip_one_of("eE") && !(skip_one_of("+-"), skip_digits())) return false;

    const std::string_view number = text_.substr(start, at_ - start);
    const auto fits = [&](auto result) {
      return std::from_chars(number.begin(), number.end(), result).ec == std::errc();
    };
    const std::size_t position = numbers_++;
    if (at_ == integer_end && (negative ? fits(std::int64_t{}) : fits(std::uint64_t{}))) {
      plain_ += number == "-0" ? "-0.0" : number;  // As an integer, it would lose its sign.
      return true;
    }
    if (std::optional<value> digits = value_access::long_integer(number)) {
      long_numbers_.push_back({position, *std::move(digits)});
      plain_ += '0';
      return true;
    }
    double real = 0;
    if (!absl::SimpleAtod(absl::string_view(number.data(), number.size()), &real) ||
        std::isinf(real)) {
      return at_ = start,
             fail("this number is out of the range of a double", absl::StatusCode::kOutOfRange);
    }
    // Spelled afresh, because simdjson refuses some long exponents.
    std::array<char, 32> buffer{};
    plain_.append(
        buffer.data(),
        std::to_chars(buffer.begin(), buffer.end(), real, std::chars_format::scientific).ptr);
    return true;
  }

  static constexpr std::uint32_t no_unit = 0x10000;

  std::string_view text_;
  const json::options& chosen_;
  std::size_t at_ = 0;
  std::string closers_;  // Of the open containers.
  std::string plain_;
  std::size_t numbers_ = 0;
  std::vector<long_number> long_numbers_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<plain_json> to_plain_json(std::string_view text, const json::options& chosen) {
  return checker(text, chosen).run();
}

}  // namespace firn::detail
