// Finds a name in the text of a list, and keeps the names of one record apart.

#include <firn/gc/describe/field_names.h>

#include <map>

namespace firn::detail {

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

std::string without_underscore(std::string_view name) {
  return std::string(
      name.substr(0, name.size() - (name.size() > 1 && name.ends_with('_') ? 1 : 0)));
}

void tell_apart(std::vector<std::string>& names) {
  std::map<std::string, int> uses;
  for (std::string& each : names) {
    if (const int count = ++uses[each]; count > 1 || each.empty())
      each += '#' + std::to_string(count);
  }
}

}  // namespace firn::detail
