// Escapes the tokens of a pointer, and finds a member's name in the text of `FIRN_FIELDS`.

#include <firn/src/state/spelling.h>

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

void append_printed(std::string& pointer, absl::FunctionRef<void(std::ostream&)> print) {
  std::ostringstream out;
  out.exceptions(std::ios::badbit);
  print(out);
  append_token(pointer, out.view());
}

std::string_view listed_name(std::string_view list, std::size_t position) noexcept {
  std::size_t start = 0;
  std::size_t end = 0;
  for (int depth = 0; end < list.size(); ++end) {
    const char c = list[end];
    if (c == ',' && depth == 0) {
      if (position-- == 0) break;
      start = end + 1;
    } else if (c != '>' || list[end - 1] != '-') {
      depth += int{c == '(' || c == '<'} - int{c == ')' || c == '>'};
    }
  }
  std::string_view expression = list.substr(start, end - start);
  if (expression.ends_with(' ')) expression.remove_suffix(1);
  return expression.substr(expression.find_last_of(" >:") + 1);
}

}  // namespace firn::detail
