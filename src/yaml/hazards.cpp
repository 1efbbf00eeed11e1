// Looks for a tab after certain colons, and for a very long version in a `%YAML` directive. It
// searches the text without parsing it, so it refuses the same within a string too.

#include <firn/src/value/source_text.h>
#include <firn/src/yaml/hazards.h>

#include <algorithm>

namespace firn::detail {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_blank_at(std::string_view text, std::size_t at) {
  return at >= text.size() || text[at] == ' ' || text[at] == '\t' || text[at] == '\n';
}

/// While a key that began with `?` is open, libfyaml frees a node twice at a `:` that has a tab
/// between it and the sign of a block.
absl::Status check_tabs(std::string_view text) {
  std::size_t at = text.find('?');
  while (at != nowhere && !is_blank_at(text, at + 1)) at = text.find('?', at + 1);
  while ((at = text.find(':', at)) != nowhere) {
    const std::size_t sign = text.find_first_not_of(" \t", ++at);
    if (sign == nowhere || text.substr(at, sign - at).find('\t') == nowhere) continue;
    if (std::string_view("?:|>").find(text[sign]) != nowhere ||
        (text[sign] == '-' && is_blank_at(text, sign + 1)))
      return error_after(text.substr(0, at), "a tab cannot follow this ':'; use a space");
  }
  return absl::OkStatus();
}

/// It copies a version to the stack.
absl::Status check_versions(std::string_view text) {
  constexpr std::string_view directive = "%YAML";
  for (std::size_t at = text.find(directive); at != nowhere; at = text.find(directive, at + 1)) {
    const std::string_view rest =
        text.substr(std::min(text.size(), text.find_first_not_of(" \t", at + directive.size())));
    if ((at == 0 || text[at - 1] == '\n') &&
        std::min(rest.size(), rest.find_first_not_of("0123456789.")) > 100)
      return error_after(text.substr(0, at), "this is not a version of YAML");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status check_yaml_text(std::string_view text) {
  absl::Status status = check_tabs(text);
  return status.ok() ? check_versions(text) : status;
}

}  // namespace firn::detail
