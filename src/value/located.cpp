// Wraps a value with its line, and follows pointers through such wrappers. A malformed pointer gets
// the line of the root.

#include <firn/src/value/internals.h>
#include <firn/src/value/located.h>

namespace firn::detail {

value located(std::size_t line, value contents) {
  return value::array{value(line), std::move(contents)};
}

std::vector<std::size_t> lines_at(const value& root, std::span<const std::string> pointers) {
  std::vector<std::size_t> lines;
  lines.reserve(pointers.size());
  for (const std::string& pointer : pointers) {
    const value* at = &root;
    for (const std::string& token : parse_pointer(pointer).value_or(std::vector<std::string>())) {
      const value* child = child_of(contents_of(*at), token);
      if (child == nullptr) break;
      at = child;
    }
    lines.push_back(static_cast<std::size_t>(exact_unsigned((*at)[0]).value_or(1)));
  }
  return lines;
}

}  // namespace firn::detail
