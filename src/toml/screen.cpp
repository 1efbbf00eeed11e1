// This follows strings, comments, keys and brackets, and leaves all else for toml++ to refuse.

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <firn/src/text/utf8.h>
#include <firn/src/toml/screen.h>
#include <firn/src/value/source_text.h>

#include <vector>

namespace firn::detail {
namespace {

class screener {
 public:
  screener(std::string_view text, std::size_t max_depth) : text_(text), max_depth_(max_depth) {}

  absl::StatusOr<std::string> run() && {
    while (at_ < text_.size() && status_.ok()) step();
    if (!status_.ok()) return std::move(status_);
    return std::move(screened_.append(text_.substr(copied_)));
  }

 private:
  struct bracket {
    char closer;
    std::size_t depth;
  };

  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  [[nodiscard]] bool is_at_non_ascii() const { return static_cast<unsigned char>(peek()) >= 0x80; }
  void skip_all(std::string_view any) {
    at_ = std::min(text_.size(), text_.find_first_not_of(any, at_));
  }
  void fail(std::string_view cause) { status_ = error_after(text_.substr(0, at_), cause); }

  void step() {
    const char next = peek();
    if (next == '"' || next == '\'') return skip_string(next);
    if (next == '[' && in_key_ && open_.empty()) return begin_header();
    if (is_at_non_ascii())
      return fail("only strings and comments may have characters beyond ASCII; put it in quotes");
    if (next == '#') {
      at_ = std::min(text_.size(), text_.find('\n', at_));
      return;
    }
    if (next == '[' || next == '{') {
      open(next);
    } else if (next == ']' || next == '}') {
      close(next);
    } else if (next == '.' && in_key_) {
      descend();
    } else if (next == '=') {
      in_key_ = false;
    } else if (next == ',' && !open_.empty()) {
      depth_ = open_.back().depth;
      in_key_ = open_.back().closer == '}';
    } else if (next == '\n' && open_.empty()) {
      if (std::exchange(in_header_, false)) table_depth_ = depth_;
      depth_ = table_depth_;
      in_key_ = true;
    }
    ++at_;
  }

  void descend() {
    if (++depth_ > max_depth_) status_ = deeper_than(max_depth_, text_.substr(0, at_));
  }

  void begin_header() {
    in_header_ = true;
    depth_ = 1;
    descend();
    at_ += text_.substr(at_).starts_with("[[") ? 2U : 1U;
    skip_all(" \t");
    if (!is_bare_key_character(peek()) && peek() != '"' && peek() != '\'' && !is_at_non_ascii())
      fail("expected the name of a table");
  }

  void open(char opener) {
    descend();
    open_.push_back({opener == '[' ? ']' : '}', depth_});
    in_key_ = opener == '{';
    if (open_.size() > deepest_toml_brackets)
      status_ = deeper_than(deepest_toml_brackets, text_.substr(0, at_));
  }

  void close(char closer) {
    if (open_.empty()) return;
    if (open_.back().closer != closer)
      return fail(std::string("expected '") + open_.back().closer + "', found '" + closer + "'");
    depth_ = open_.back().depth - 1;
    open_.pop_back();
    in_key_ = false;
  }

  void skip_string(char quote) {
    const std::string three(3, quote);
    const bool has_lines = text_.substr(at_).starts_with(three);
    at_ += has_lines ? 3 : 1;
    while (at_ < text_.size() && status_.ok() && (has_lines || peek() != '\n')) {
      if (has_lines && text_.substr(at_).starts_with(three)) return skip_all(three);
      const char next = text_[at_++];
      if (!has_lines && next == quote) return;
      if (next == '\\' && quote == '"') skip_escape(has_lines);
    }
  }

  void skip_escape(bool has_lines) {
    if (is_at_non_ascii()) return fail("this is not an escape; a backslash is written \\\\");
    if (peek() == '"' || peek() == '\\') {
      ++at_;
    } else if (has_lines) {
      // After a backslash that ends a line, toml++ would drop spaces beyond ASCII too.
      skip_all(" \t\r\n");
      if (!is_at_non_ascii()) return;
      const auto [code, size] = first_character(text_.substr(at_));
      screened_ += text_.substr(copied_, at_ - copied_);
      absl::StrAppend(&screened_, "\\U", absl::Hex(std::uint32_t{code}, absl::kZeroPad8));
      copied_ = at_ += size;
    }
  }

  std::string_view text_;
  std::size_t max_depth_;
  std::size_t at_ = 0;
  std::size_t table_depth_ = 1;  // Of the last header's table.
  std::size_t depth_ = 1;        // Of the table or array that `at_` is in.
  bool in_key_ = true;
  bool in_header_ = false;
  std::vector<bracket> open_;
  std::string screened_;
  std::size_t copied_ = 0;
  absl::Status status_;
};

}  // namespace

bool is_bare_key_character(char c) noexcept {
  return absl::ascii_isalnum(static_cast<unsigned char>(c)) || c == '_' || c == '-';
}

absl::StatusOr<std::string> screen_toml(std::string_view text, std::size_t max_depth) {
  return screener(text, max_depth).run();
}

}  // namespace firn::detail
