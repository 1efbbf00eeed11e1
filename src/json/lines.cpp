// Finds the lines of the values in a JSON text. simdjson's documents keep no positions, so this
// scans the text itself.

#include <firn/src/json/text.h>
#include <firn/src/value/lines.h>
#include <firn/src/value/located.h>

#include <map>

namespace firn::detail {
namespace {

/// Reads a located document from text that is known to be good, and whose lines end with LF.
class json_locator {
 public:
  explicit json_locator(std::string_view text) : rest_(text) {}

  value run() && {
    while (!rest_.empty() && root_.is_null()) {
      const char next = rest_.front();
      if (next == '[' || next == '{') {
        open_.push_back({.line = line_, .is_object = next == '{'});
        take(1);
      } else if (next == ']' || next == '}') {
        close();
      } else if (next == '"') {
        take_string();
      } else if (rest_.starts_with("/*")) {
        take(std::min(rest_.find("*/", 2), rest_.size()) + 2);
      } else if (next == '/') {
        take(rest_.find('\n'));
      } else if (separators.find(next) != std::string_view::npos) {
        take(1);
      } else {
        add(line_, nullptr);
        take(rest_.find_first_of(" \t\n,]}/"));
      }
    }
    return std::move(root_);
  }

 private:
  static constexpr std::string_view separators = " \t\n,:";

  struct container {
    std::size_t line;
    bool is_object;
    std::size_t key_line = 0;  // 0 while a key is due.
    std::string key = {};
    std::vector<value> elements = {};
    std::map<std::string, value> members = {};
  };

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    line_ += static_cast<std::size_t>(std::ranges::count(taken, '\n'));
    return taken;
  }

  void take_string() {
    std::size_t end = 1;
    while (end < rest_.size() && rest_[end] != '"') end += rest_[end] == '\\' ? 2U : 1U;
    const std::string_view quoted = take(end + 1);
    if (open_.empty() || !open_.back().is_object || open_.back().key_line != 0)
      return add(line_, nullptr);
    open_.back().key_line = line_;
    if (quoted.find('\\') == std::string_view::npos) {
      open_.back().key = quoted.substr(1, end - 1);
    } else {
      const value key = json::parse(quoted).value_or(nullptr);
      open_.back().key = key.text();
    }
  }

  void close() {
    take(1);
    if (open_.empty()) return;
    const container done = std::move(open_.back());
    open_.pop_back();
    add(done.line,
        done.is_object ? value(value::object(done.members)) : value(value::array(done.elements)));
  }

  void add(std::size_t line, value contents) {
    if (open_.empty()) {
      root_ = located(line, std::move(contents));
    } else if (container& top = open_.back(); top.is_object) {
      top.members[top.key] = located(std::exchange(top.key_line, 0), std::move(contents));
    } else {
      top.elements.push_back(located(line, std::move(contents)));
    }
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  std::vector<container> open_;
  value root_;
};

}  // namespace

std::vector<std::size_t> lines_in_json(std::string_view bytes,
                                       std::span<const std::string> pointers) {
  const std::string text = with_line_feeds(to_utf8(bytes).value_or(""));
  return lines_at(json_locator(text).run(), pointers);
}

}  // namespace firn::detail
