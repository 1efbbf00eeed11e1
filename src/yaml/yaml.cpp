// The ways in to reading YAML: from a text, from a file, and for the lines of its values. compose.h
// does the work.

#include <firn/src/value/lines.h>
#include <firn/src/value/located.h>
#include <firn/src/value/source_text.h>
#include <firn/src/yaml/compose.h>
#include <firn/yaml.h>

#include <limits>

namespace firn::yaml {
namespace {

absl::StatusOr<value> parse_from(const std::string& origin, std::string_view text,
                                 const options& chosen) {
  return detail::finish_document(origin, detail::compose_yaml(text, chosen, false),
                                 chosen.link_refs, chosen.previous);
}

}  // namespace

absl::StatusOr<value> parse(std::string_view text, const options& chosen) {
  return parse_from("<text>", text, chosen);
}

absl::StatusOr<value> load(const std::filesystem::path& file, const options& chosen) {
  const absl::StatusOr<std::string> text = detail::read_text_file(file, chosen.max_bytes);
  return text.ok() ? parse_from(file.string(), *text, chosen) : text.status();
}

}  // namespace firn::yaml

namespace firn::detail {

std::vector<std::size_t> lines_in_yaml(std::string_view bytes,
                                       std::span<const std::string> pointers) {
  constexpr std::size_t any = std::numeric_limits<std::size_t>::max();
  return lines_at(compose_yaml(bytes, {.max_bytes = any, .max_depth = any}, true).value_or(nullptr),
                  pointers);
}

}  // namespace firn::detail
